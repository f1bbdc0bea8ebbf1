"""From .meth text to a plan and diagnostics."""
