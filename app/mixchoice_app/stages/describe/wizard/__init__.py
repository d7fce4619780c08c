"""Describing a study: the wizard for a new one, and the editor for one part of an existing one."""
