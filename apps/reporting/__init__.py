"""Tables and figures, and the pages that show them."""
