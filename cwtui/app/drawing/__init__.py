"""Lines of inked text, and the shapes made from them. Nothing here is ever read as markup."""
