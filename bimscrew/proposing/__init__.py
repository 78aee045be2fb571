"""Choosing screws for bare joints, and changes that mend failing connections."""

from bimscrew.proposing.proposal import Proposal, propose

__all__ = ["Proposal", "propose"]
