"""The words in each line, by the genetic method: it cuts the line into pieces, and decides which gaps are spaces."""
