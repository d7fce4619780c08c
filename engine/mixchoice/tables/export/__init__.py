"""The tables that MixChoice writes."""
