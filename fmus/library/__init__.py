"""The blocks with no ports that mediafmu ships."""
