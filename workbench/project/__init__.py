"""The open workspace, its drafts, and the pipeline that the app and the commands both call."""
