"""Deferred acceptance with quotas on both sides: PolyGS (Mordig et al., section 3).

It works on plain arrays of acceptable pairs and knows nothing of documents, so that any method can
build its own lists. The loops read arrays through memoryviews: a run then costs only the proposals that
it makes, however long the lists are.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from algorithms.market import Ints


@dataclass(frozen=True, eq=False)
class ProposalLists:
    """Both sides' strict lists, laid out for proposing. Build them once; any number of runs can share them.

    The proposers' lists lie end to end, and an index into them is a *proposal*. So do the receivers', and
    an index into those is a *position*: of two positions with one receiver, the lower is preferred.
    """

    first_proposal: Ints  # By proposer, with one more entry that ends the last list.
    receiver_of: Ints  # By proposal.
    position_of: Ints  # By proposal.
    end_position: Ints  # By receiver: one past their last position.
    proposer_at: Ints  # By position.
    pair_at: Ints  # By position: the pair's number in the caller's arrays.

    @classmethod
    def build(
        cls,
        proposer: Ints,
        receiver: Ints,
        by_proposer: Ints,
        by_receiver: Ints,
        *,
        proposers: int,
        receivers: int,
    ) -> Self:
        """Lay out the pairs (proposer[i], receiver[i]).

        `by_proposer` holds the pairs' numbers sorted by proposer and then by that proposer's preference,
        as `lottery.strict_order` returns them. `by_receiver` is the same for the other side.
        """
        position = np.empty(len(by_receiver), dtype=np.int64)
        position[by_receiver] = np.arange(len(by_receiver))
        return cls(
            first_proposal=np.append(0, np.cumsum(np.bincount(proposer, minlength=proposers))),
            receiver_of=receiver[by_proposer],
            position_of=position[by_proposer],
            end_position=np.cumsum(np.bincount(receiver, minlength=receivers)),
            proposer_at=proposer[by_receiver],
            pair_at=by_receiver,
        )


class DeferredAcceptance:
    """One run towards the stable matching that the proposers like best. Linear in the number of pairs.

    The run can be resumed after any change that leaves every past rejection justified: more seats for a
    proposer, or fewer for a receiver. It then ends where a fresh run with the new capacities would. For a
    change the other way, such as removing a proposer, start a new run on the same lists.
    """

    def __init__(self, lists: ProposalLists, proposer_capacity: Ints, receiver_capacity: Ints) -> None:
        self._lists = lists
        self._next_proposal: list[int] = lists.first_proposal[:-1].tolist()
        self._proposer_free: list[int] = proposer_capacity.tolist()
        self._receiver_free: list[int] = receiver_capacity.tolist()
        self._receiver_capacity: list[int] = receiver_capacity.tolist()
        # A receiver takes any position before their cut-off, which is their worst match once they are
        # full. It only ever moves forward in their list, so finding it costs that list's length in all.
        self._cutoff: list[int] = np.where(receiver_capacity > 0, lists.end_position, 0).tolist()
        self._held = bytearray(len(lists.pair_at))
        self._waiting = list(range(len(proposer_capacity)))

    def run(self) -> Ints:
        """Propose until nobody can, and return the numbers of the matched pairs."""
        lists, waiting, held, cutoff = self._lists, self._waiting, self._held, self._cutoff
        next_proposal, proposer_free, receiver_free = (
            self._next_proposal,
            self._proposer_free,
            self._receiver_free,
        )
        list_end, proposer_at = lists.first_proposal[1:].data, lists.proposer_at.data
        receiver_of, position_of = lists.receiver_of.data, lists.position_of.data

        while waiting:
            proposer = waiting.pop()
            proposal, end, free = next_proposal[proposer], list_end[proposer], proposer_free[proposer]
            while free and proposal < end:
                receiver, position = receiver_of[proposal], position_of[proposal]
                proposal += 1
                worst = cutoff[receiver]
                if position >= worst:
                    continue
                held[position] = True
                free -= 1
                if receiver_free[receiver]:
                    receiver_free[receiver] -= 1
                    if receiver_free[receiver]:
                        continue
                else:
                    held[worst] = False
                    rejected = proposer_at[worst]
                    proposer_free[rejected] += 1
                    waiting.append(rejected)
                cutoff[receiver] = held.rfind(True, 0, worst)
            next_proposal[proposer], proposer_free[proposer] = proposal, free
        return lists.pair_at[np.frombuffer(held, dtype=np.bool_)]

    def add_proposer_seat(self, proposer: int) -> None:
        self._proposer_free[proposer] += 1
        self._waiting.append(proposer)

    def remove_receiver_seat(self, receiver: int) -> None:
        """Lower the receiver's capacity by one. If they were full, they reject their worst match."""
        if not self._receiver_capacity[receiver]:
            raise ValueError(f"receiver {receiver} has no seat left to remove")
        self._receiver_capacity[receiver] -= 1
        worst = self._cutoff[receiver]
        if self._receiver_free[receiver]:
            self._receiver_free[receiver] -= 1
        else:
            self._held[worst] = False
            self.add_proposer_seat(int(self._lists.proposer_at[worst]))
        if not self._receiver_capacity[receiver]:
            self._cutoff[receiver] = 0
        elif not self._receiver_free[receiver]:
            self._cutoff[receiver] = self._held.rfind(True, 0, worst)
