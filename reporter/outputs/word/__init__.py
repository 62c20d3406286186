"""The chapter as a Word file. `reading` turns the PDF's HTML into `blocks`, and `document` writes them."""
