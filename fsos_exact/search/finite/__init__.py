"""Routes for functions on finite groups: by values, and by their structure."""
