import numpy as np
import pytest

from algorithms.lottery import strict_order
from algorithms.two_sided import DeferredAcceptance, ProposalLists

PROPOSERS, RECEIVERS = 7, 5


def random_lists(rng):
    proposer, receiver = np.nonzero(rng.random((PROPOSERS, RECEIVERS)) < 0.8)
    by_proposer = strict_order(proposer, rng.permutation(len(proposer)))
    by_receiver = strict_order(receiver, rng.permutation(len(proposer)))
    return ProposalLists.build(
        proposer, receiver, by_proposer, by_receiver, proposers=PROPOSERS, receivers=RECEIVERS
    )


def test_a_resumed_run_ends_where_a_fresh_one_does():
    rng = np.random.default_rng(0)
    for _ in range(150):
        lists = random_lists(rng)
        wanted, seats = rng.integers(0, 3, PROPOSERS), rng.integers(0, 5, RECEIVERS)
        resumed = DeferredAcceptance(lists, wanted, seats)
        for _ in range(6):
            assert resumed.run().tolist() == DeferredAcceptance(lists, wanted, seats).run().tolist()
            for proposer in rng.integers(0, PROPOSERS, 1).tolist():
                wanted[proposer] += 1
                resumed.add_proposer_seat(proposer)
            for receiver in rng.integers(0, RECEIVERS, 2).tolist():
                if seats[receiver]:
                    seats[receiver] -= 1
                    resumed.remove_receiver_seat(receiver)


def test_a_capacity_cannot_go_below_zero():
    lists = random_lists(np.random.default_rng(0))
    run = DeferredAcceptance(lists, np.ones(PROPOSERS, int), np.zeros(RECEIVERS, int))
    with pytest.raises(ValueError, match="no seat left"):
        run.remove_receiver_seat(0)
