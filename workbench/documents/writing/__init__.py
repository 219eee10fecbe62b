"""One writer a syntax: each turns an edit into splices in the style of the text around it."""
