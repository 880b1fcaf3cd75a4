"""Segmenters other than the genetic one: two to compare it with, and one for print."""
