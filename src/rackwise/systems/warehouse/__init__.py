"""A whole warehouse: any storage system, with the flow of orders and loads around it."""
