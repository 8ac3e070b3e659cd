"""Printed documents: put into words when they are issued, and drawn as PDF when someone asks."""

from claimclock.templates.papers.issue import INTERNAL, PAPER_TITLES, Paper, PaperKind, paper_for, penalty_paper
from claimclock.templates.papers.pdf import render_pdf

__all__ = ["INTERNAL", "PAPER_TITLES", "Paper", "PaperKind", "paper_for", "penalty_paper", "render_pdf"]
