"""The largest inputs that we accept, each well above what real packages need."""

from workbench.errors import Code

MIB = 1024 * 1024

MANIFEST_BYTES = 16 * MIB
NESTING = 100
PATCH_BYTES = 256 * MIB
ARCHIVE_ENTRIES = 500_000
# An archive may unpack to this many times its size, or to the allowance if that is more.
ARCHIVE_RATIO = 200
ARCHIVE_ALLOWANCE = 512 * MIB
NESTED_JAR_DEPTH = 8
NESTED_JARS = 1_000  # in one jar, at all depths
DOWNLOAD_BYTES = 2048 * MIB
INDEX_VERSIONS = 50_000  # of one package in an index at an address

TOO_LARGE = Code("too-large", "error", "An input is past one of the stated limits.")
