"""From named columns of text or numbers to links, nodes and groups: headers, units and numerals."""
