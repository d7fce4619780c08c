"""What is assumed of tasters and batches until their answers show otherwise, each with its reason.

The analysis, the head-to-head and the simulated panels all take these figures from here. Likings and their sds are in
logits: a lead of 0.2 wins 55 : 45, and one of 1 wins 73 : 27.
"""

from math import pi, sqrt

from mixchoice.study.tastes import Disagreement

# Batches

USUAL_BATCH_SD = 0.2
"""How far a batch departs from its recipe. Two such batches typically split a panel 57 : 43, which a cook would accept.

A head-to-head takes batches to be this uneven, since a few of them cannot show that they are not.
"""
BATCH_SDS = {0.05: 0.5, USUAL_BATCH_SD: 0.4, 0.5: 0.1}
"""The prior probabilities of a careful, a usual and an erratic kitchen. Their root mean square is the usual sd."""
CHANCE_OF_FAULTY_PAIR, FAULTY_PAIR_SD = 0.12, 2.0
"""How often something goes wrong with one of the two batches in a head-to-head's pair, and how far off they then are.

With these, one burnt batch of today's recipe launches an unworthy new one under one time in ten.
"""
UNMODELLED_SD = 1.5
"""What a batch's liking may change by if an ingredient that the model does not vary is off by as much as its amount.

Doubling the salt can matter as much as anything that the study varies.
"""
UNMODELLED_INTERACTION = 0.3
"""The part of that change, as a share of its sd, which depends on the recipe. Main effects are usually the larger."""
CONSTANT_SD = 2.0
"""The prior sd of a liking that has no recipe behind it, such as a benchmark's. It allows shares from 2 to 98 %."""

# Kinds of recipe

JOINT_JUMP = 0.3
"""The sd of what two optional ingredients do together, as a share of that of one's own jump in liking."""
OVERLAP_MEAN, OVERLAP_SD = 0.7, 0.7
"""How far two ingredients that were never tasted together do one job: 1 if wholly, and 0 if each adds its own.

A cook who keeps two apart mostly does so because either takes the other's place.
"""

# How tasters differ

USUAL_SPREAD = 0.65
"""The median sd of one taster's liking about the mean. Real consumers differ about as much as the recipes do."""
LOG_SPREAD_SD = 0.6
"""The sd of its logarithm, so that a spread three times as large or as small is still credible."""
USUAL_AGREEMENT, WEIGHT_OF_USUAL_AGREEMENT = 0.1, 6
"""The correlation of one taster's picks between the same two recipes, which the usual spread gives.

A head-to-head measures it afresh, and this figure then counts for as much as so many tasters.
"""
SPREAD_WITHIN_PATTERN = 0.3
"""The median spread that is left where one direction, or the groups, explain most of the differences."""
DISAGREEMENT_SDS: dict[Disagreement, float] = {"somewhat": 0.6, "a_lot": 1.2}
"""The spread that the user's words stand for: about the usual one, and twice that."""
SPREAD_OVER_CONSTANTS = 0.3, 1.7
"""The fitted spread is mostly that over recipes. Over a benchmark, it is known only within these factors."""

CHANCE_ALIKE, CHANCE_VARIED, CHANCE_ONE_WAY = 0.25, 0.48, 0.15
"""The prior probabilities that tasters are alike, differ evenly, or differ mostly along one direction."""
CHANCE_OF_GROUPS = {2: 0.08, 3: 0.03, 4: 0.01}
"""Those of so many groups. They are low, because groups that are not there would mislead a launch."""
CHANCE_OF_CURVED_GROUPS = 0.02
"""That of two groups who differ in their curves as well as their slopes, which takes many more answers to show."""
ONE_WAY_SD, GROUP_SD = 0.9, 1.2
"""The prior sds of the one direction and of a group's departure. Smaller ones could not be told from an even spread."""
LOGIT_SHARE_SD = 0.6
"""The prior sd of each group's logit. The smaller of two groups is then seldom under a sixth of the panel."""

# How tasters answer

CARELESS_SHARES = {0.0: 0.7, 0.04: 0.12, 0.1: 0.08, 0.2: 0.06, 0.32: 0.03, 0.45: 0.01}
"""The share of a panel who guess, or who tick the first box, with its prior probability. Most panels have none."""
SLIPS = 0.03
"""Even one who always ticks the first box ticks at random this often, so that one other tick does not clear them."""
TIE_MEAN, TIE_SD = -1.0, 1.5
"""The prior of the logarithm of Davidson's ν. At its mean, one answer in six to two equal samples is a tie."""
DAY_SDS = {0.15: 0.3, 0.35: 0.35, 0.7: 0.3, 1.2: 0.05}
"""By how many of the 9 points all of one day's scores may be off, with its prior probability.

Hunger, the room and the other cups move a whole panel, often by a third of a point and seldom by more than one.
"""
TASTING_NOISE = pi / sqrt(6)
"""The sd of the noise in one tasting. It is that of the Gumbel distribution, which gives the logit its scale."""

# What is at stake

USUAL_LIKING_SD = 0.7
"""The sd of mean liking over the region in a simulated panel.

With it, simulated panels come about as near to the best as real consumers of fruit cocktails do.
"""
LOG_LIKING_SD = 0.35
"""The sd of its logarithm, so that one product may offer twice as much to gain as another, or half."""
