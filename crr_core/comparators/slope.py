"""The gradient of the latent class posterior, where nearly all of that method's time goes.

The arrays are tiny, so the cost is the number of NumPy calls: sums are matrix products, and every
result goes to a buffer. Single precision and clipping cost no exactness, because a Hamiltonian move
may follow any function of the position, as long as it is accepted by the true density.
"""

import numpy as np

from crr_core.arrays import Floats

STEEPEST, RAREST = 30, -80


class Slope:
    """For logits shaped (lists + 1, classes, chains), as :class:`Chains` holds them.

    Args:
        design: One row a pattern, the unseen last: its lists, and then a 1 for the class's weight.
    """

    def __init__(self, design: Floats, count: Floats, classes: int, chains: int) -> None:
        rows, own = design.shape[1], np.eye(classes)
        self.shape = rows, classes, chains
        self.design = np.roll(design, 1, axis=1).astype(np.float32)
        self.transposed = np.ascontiguousarray(design.T, np.float32)
        self.count = np.tile(np.r_[count, -count.sum()][:, None, None], chains).astype(np.float32)
        # log P(class, and on no list), from the logits and their softplus. The last stick is whole.
        taken, earlier = own.copy(), np.tri(classes)
        taken[-1, -1] = earlier[-1, -1] = 0
        blocks = [*[0 * own] * (rows - 1), taken, *[-own] * (rows - 1), -earlier]
        self.weigh = np.hstack(blocks).astype(np.float32)
        # The people who are tried on each logit: its class, or for a stick every later class too.
        self.tried = np.vstack([*[own] * (rows - 1), np.tri(classes).T]).astype(np.float32)
        self.prior = np.full(self.shape, 2, np.float32)

        held = np.empty((2 * rows + 1, classes, chains), np.float32)
        self.weight, self.logits, self.soft = held[0], held[1 : rows + 1], held[rows + 1 :]
        self.terms, self.both = held[:rows].reshape(rows, -1), held[1:].reshape(-1, chains)
        self.joint = np.empty((len(design), classes, chains), np.float32)
        self.flat = self.joint.reshape(len(design), -1)
        self.shares, self.ones = np.empty_like(self.count), np.ones((1, classes), np.float32)
        self.unseen = self.shares[-1]
        # NumPy is quicker with a whole array of a constant than with a scalar.
        self.steepest, self.one = (np.full_like(self.logits, each) for each in (STEEPEST, 1))
        self.rarest, self.everyone = np.full_like(self.flat, RAREST), np.ones_like(self.unseen)

    def given(self, alpha: Floats) -> None:
        """Take each chain's α."""
        self.prior[-1] = 1 + alpha

    def __call__(self, logits: Floats) -> Floats:
        """The gradient. Its entry for the last stick, which never moves, means nothing."""
        x, soft, flat, shares = self.logits, self.soft, self.flat, self.shares
        x[...] = logits
        np.minimum(x, self.steepest, out=x)
        chance = np.exp(x)
        np.add(chance, self.one, soft)
        chance /= soft
        np.log(soft, soft)
        self.weigh.dot(self.both, self.weight)
        self.design.dot(self.terms, flat)
        np.exp(np.maximum(flat, self.rarest, out=flat), flat)
        np.matmul(self.ones, self.joint, shares)
        self.unseen -= self.everyone
        self.joint *= np.divide(self.count, shares, shares)
        found: Floats = self.transposed.dot(flat).reshape(self.shape)
        chance *= self.tried.dot(found[-1]).reshape(self.shape) + self.prior
        found -= chance
        found += self.one
        return found
