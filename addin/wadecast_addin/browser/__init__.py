"""The host for a browser: Python's part in the page and the task pane of addin/web/."""
