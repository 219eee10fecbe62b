"""What can go wrong between asking for a download and having it."""

from workbench.errors import Code

NEEDED = Code("download-needed", "note", "Something has to be downloaded, and that is not allowed.")
BY_HAND = Code("download-by-hand", "error", "A service needs an account or a browser to download.")
FAILED = Code("download-failed", "error", "A server cannot be reached, or answers with an error.")
NOT_FOUND = Code("download-not-found", "error", "A server does not have what was asked for.")
RATE_LIMITED = Code("download-rate-limited", "error", "A server wants a pause too long to wait.")
BAD_ADDRESS = Code("download-address", "error", "An address or a redirect is not safe to follow.")
BAD_REPLY = Code("download-unexpected", "error", "A server sent a web page or another odd reply.")
CUT_OFF = Code("download-cut-off", "error", "A download ended before it was complete.")
MISMATCH = Code("download-mismatch", "error", "A download has the wrong size or hash.")
WRONG_PACKAGE = Code("download-wrong-package", "error", "A download has another id or version.")
BAD_SERVICES = Code("bad-services", "error", "A setting under [services] is wrong or missing.")
