"""The method in plain language, and when not to use it."""

import streamlit as st

from crr_core import CRRError
from crr_core.report import sentences
from pages.widgets import show, text
from pages.widgets.navigation import link

session = show.page("Method", "How lists of the dead and missing can tell us about those on none.")

st.markdown("""
### The idea
If two organisations work separately and their lists mostly agree, they have probably found nearly
everyone. If the lists barely overlap, many people are likely to be on neither. Capture-recapture
turns that reasoning into a number.

### What CRR does
CRR follows Mateo Dulce Rubio and Edward Kennedy, *Population Size Estimation with Many Lists and
Heterogeneity*.

1. **You pick a subset of two or more lists.** The other lists may depend on anything in any way.
   Their people count as documented.
2. **You make one assumption**, about the people whom the other lists missed. With two lists: being
   on one says nothing about being on the other. With three: any two are linked equally strongly,
   whether or not a person is on the third.
3. **A learner allows for differences between people.** Some are easier to record, because of place,
   year or perpetrator. The assumption then only has to hold among people who are alike in these
   covariates. Each person's chances are learnt from the other records.
4. **A correction removes most of the learner's error.** The result is the *one-step* estimate. The
   uncorrected one is the *plug-in*.
""")
try:
    text.box("note", "In your analysis", [sentences.assumption(show.fitted(session))])
except CRRError:
    text.small("Choose an identified subset in the sidebar to see its assumption in words.")

st.markdown("""
### The two sliders
**ε is a floor on the learnt probabilities.** The estimate divides by small probabilities, so one
that is nearly zero can throw it far off. A floor prevents that. But a high floor replaces what the
data say, and gives a narrow interval around an arbitrary number. Keep it low, and heed the verdict.

**δ is how far the assumption may be off.** No data can test the assumption, because it is about
people nobody saw. With δ above zero you get a range instead of one number. At δ = 0.2 the unseen
could be 1.22 times more, or fewer, than estimated.

### When not to use it
- **The records are not reliably matched.** CRR does not match names. Missed matches inflate the
  estimate and false ones shrink it, and the interval allows for neither.
- **The lists in the subset copied each other or shared their sources**, and you cannot say how
  much.
- **Some people could never have been recorded**, such as those in an area no one reached. The
  estimate does not include them.
- **The lists cover different places, periods or kinds of violation.** Filter to what they share.
- **The overlaps are empty or hold a handful of people.** No floor makes up for that.
- **You need one certain number.** Report the interval, the assumption, and the bounds for a δ that
  you can defend.
""")
with st.expander("The formulas"):
    st.markdown(r"""
A *profile* $y$ is a non-empty pattern on the subset, with no other list. Its sign $s_y$ is $+1$ on
an odd number of lists and $-1$ otherwise. With $\hat q_y(x)$ its out-of-fold probability,

$$
q_y = \max(\hat q_y, \varepsilon), \qquad r(x) = \exp \sum_y s_y \log q_y(x), \qquad
\varphi_i = 1 + r(X_i)\, \frac{s_{Y_i}}{q_{Y_i}(X_i)} .
$$

$r$ is the number unseen for each person seen, $\gamma = 1/(1 + r)$, and $\varphi = 1$ for anyone on
another list. The one-step estimate is $\hat n = \sum \varphi_i$ and the plug-in is
$\sum (1 + r(X_i))$. With $m$ the mean of $\varphi$ and $f = \hat n - N$,

$$
\mathrm{se}^2 = N\,(\operatorname{var} \varphi + m(m - 1)), \qquad
C = \exp\left(z \sqrt{\log(1 + \mathrm{se}^2/f^2)}\right), \qquad
\text{interval} = [N + f/C,\; N + fC].
$$

With covariates, the variance also takes in the spread between repeats of the cross-fitting, and the
squared bias that noise in $\hat q$ is expected to leave.

The bounds replace $r$ by $r e^{\pm\delta}$, and cap $1/\gamma$ at $1/\varepsilon$. Where the cap
binds, $\delta = 0$ does not give the estimate back, and CRR says so.
""")
link("present", "The presentation view has an interactive explanation of the idea")
