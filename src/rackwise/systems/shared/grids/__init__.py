"""Maps of rails that are drawn as text, and a router for them."""
