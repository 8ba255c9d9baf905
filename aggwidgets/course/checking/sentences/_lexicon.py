"""The English that an answer may have, by what each word does to a value.

A word that is neither here nor in the exercise's own text is refused, since it might change the
meaning.
"""

import re


def _listed(text: str) -> frozenset[str]:
    """Words, with "_" for the space in a phrase."""
    return frozenset(word.replace("_", " ") for word in text.split())


def stem(word: str) -> str:
    """
    >>> [stem(word) for word in ("Histories", "merged", "merges", "friend's", "N")]
    ['history', 'merg', 'merg', 'friend', 'N']
    """
    if len(word) == 1:
        return word
    word = re.sub("(?<=...)ie[sd]$", "y", word.lower().removesuffix("'s"))
    return re.sub("(?<=...)(?:ings?|ed|es|e|(?<!s)s)$", "", word)


def _stems(text: str) -> frozenset[str]:
    return frozenset(map(stem, text.split()))


# Words that begin a clause.
JOINING = _listed(
    "and but which while whereas as_well_as namely i.e. ie in_other_words equivalently"
)
ALTERNATIVES = _listed("or maybe perhaps possibly alternatively")
CONCLUDING = _listed("so therefore hence thus giving which_gives that_gives")
REASONING = _listed("because since")

COPULAS = _listed(
    "is are was were be equal equals equal_to comes_to add_up_to adds_up_to it's that's"
)
APPROXIMATING = _listed(
    "about around approx approx. approximately roughly nearly almost close_to near circa some "
    "or_so rounded rounded_to rounds_to rounding rounded_up rounding_up"
)
NEGATING = _listed(
    "not no never none nothing neither nor cannot without except excluding rather_than instead_of "
    "other_than anything_but everything_but all_but apart_from"
)
BOUNDS = {
    **dict.fromkeys(
        _listed("below under before less_than fewer_than smaller_than lower_than"), "<"
    ),
    **dict.fromkeys(_listed("above over beyond past exceed exceeds more_than greater_than"), ">"),
    **dict.fromkeys(_listed("larger_than bigger_than higher_than"), ">"),
    **dict.fromkeys(_listed("at_most up_to until or_less or_fewer or_below and_below"), "<="),
    **dict.fromkeys(_listed("at_least onward onwards or_more or_above and_above or_larger"), ">="),
}
CONDITIONAL = _listed("for with when whenever where if given provided assuming as as_long_as")
PREPOSITIONS = CONDITIONAL | _listed(
    "of out_of in into at on to by from through among per after than size sizes "
    "to_the to_the_power to_the_power_of multiplied_by"
)

OF_DEGREE = _listed("too more faster larger greater bigger higher")  # As in "6/5 times larger".

# After a number, these say what it counts or measures.
COUNTED = _listed(
    "monomers singles dimers trimers clusters merges steps ways histories orderings partitions "
    "states samples bags beads pixels"
)
UNITS = frozenset(map(stem, COUNTED | _listed("seconds minutes hours days units")))

# Even where the exercise's own text has these, they may make a value into something else.
CHANGING = _stems("""
    between wrong incorrect false untrue mistake mistaken error slip fail impossible unlikely doubt
    friend unlike differ different other another else anything everything something also too instead
    rather far off hardly barely unless although though however upper lower bound range more less
    fewer larger smaller greater bigger higher even odd slow slower rarer worse twice double halve
    triple square cube root inverse reciprocal complement opposite negative minus plus divide add
    subtract logarithm rest remain remainder reverse hundred thousand million billion dozen percent
""")

# A comment that has one of these draws a conclusion, which can't be checked.
JUDGING = _stems("""
    than change vary unchanged unaffected same grow rise gain increase decrease decay reduce improve
    multiply scale diverge converge vanish cancel depend early earlier late later fast faster quick
    high low big small largest smallest most least right correct true exact good fine enough likely
    always gel runaway zero infinite
""")
GRAMMAR = _listed("""
    either whatever whichever why let well now a an the this that these those it its they them their
    there here i we you my our your me us has have had having do does did will would should must can
    could may been being get gets got all any each every both only just exactly precisely simply
    still again then first last very quite much many how what who whose such same own up out down
    once yes indeed really actually overall altogether together respectively alone always already
    thereafter afterwards probably likely equally independently regardless itself ones i'd i'm
    there's
""")
NEUTRAL = _stems("""
    level answer ans result solution value number count formula expression list option choice letter
    think believe guess find found say give gave given make made take took need require use work
    obtain yield come came go goes become became turn leave left stay hold held contain happen occur
    appear reach start begin end finish stop pass lie see seen show follow depend keep kept correct
    right true truth actual exact valid apply satisfy qualify belong fit good best final total whole
    full entire mean average expected expectation estimate variance covariance sum probability prob
    chance likelihood likeliest ratio factor fraction share part proportion percentage rate weight
    score term coefficient polynomial series function power exponent order slope limit peak maximum
    minimum max largest smallest most least nearest critical threshold large small big long late
    early high low fast faster quick often frequent common general positive integer natural real
    finite fixed constant additive product linear simple simplify digit figure decimal place
    significant sig fig times fold multiply scale grow rise gain increase tend approach diverge
    converge vary change unchanged unaffected cancel kernel method theory prediction predict
    simulation process model equation recursion form closed bell lagrange lushnikov smoluchowski
    flory stockmayer catalan stirling combinatorial system box run sample snapshot photograph
    experiment case point moment stage time clock unit monomer single singleton dimer trimer cluster
    particle bead chain drop speck body bag pair merge merger step way history ordering partition
    state word sequence row die throw face distribution concentration mass volume area gel gelation
    giant sol set half-way fractal dimension soot smoke runaway away overtake meet join collide
    gravity typical initial original mend refine improve improvement cut reduce misplaced absent
    present unseen hidden missing distinct possible independent p-value p-values interval margin
    crossover rent bracket side hand right-hand left-hand rhs loading saddle survive class family
    harmless sweep swept determine corresponding condition assume suppose write written read define
    denote stand question exercise lesson calculation compute check mid wait waiting merging
    stepping free-molecular continuum condensation shear hook eye long-run argument arithmetic
    commonest conserve decay derivative exponential exponentially generating graph infinite line
    measure picture randomly random refinement rule separate solve solved speed split sticky table
    binomial denominator numerator entry outcome proportional matter vanish bond route fine
    planetesimal viscosity milk fibrin polymer kind earlier later enough needed sharp sharply
    numerically asymptotically scaling law normalised dimensionless physical real-time amount
    plausible labelled increasing decreasing symmetric going back zero cancelling shuffling cutting
    running setting summing stopped dropped solving using evaluate expand expanded simplified
    equivalent alternative reduced lowest respective namely note
""")

FUNCTION_WORDS = frozenset().union(
    JOINING, ALTERNATIVES, CONCLUDING, REASONING, COPULAS, APPROXIMATING, NEGATING, BOUNDS
)
FUNCTION_WORDS |= PREPOSITIONS | GRAMMAR
