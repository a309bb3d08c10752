"""Small analyses that the tests of saving and of the report share."""

import html
import json
import re
from dataclasses import replace

import pandas as pd

from crr_core import Reading, Source, Specification, example, load
from crr_core.cli import recipes
from crr_core.comparators.comparison import comparison_for
from crr_core.data.examples import synthetic
from crr_core.report.document import html_report
from crr_core.report.saved import scenario

MARKUP = "<img src=x onerror=\"window.ran=1\"></script><a href='//x.invalid'>{{7*7}} $x$</a>"


def analysis(source, reading, **settings):
    dataset = load(source, reading)
    spec = Specification(dataset.reading, **settings)
    return dataset, spec, spec.fit(dataset.data)


def of_example(key, **settings):
    return analysis(example(key).source, example(key).reading, **settings)


def of_frame(frame, reading, name="records.csv", **settings):
    return analysis(Source(name, frame.to_csv(index=False).encode()), reading, **settings)


def with_names(**settings):
    """Records with names, a hamlet of three people, and two rows on no list."""
    people = synthetic.documented(size=4000)
    people["name"] = [f"Quispe{i}" for i in range(len(people))]
    people.loc[:2, "region"] = "Hamlet"
    people.loc[[1230, 1231], list(synthetic.LISTS)] = 0
    reading = Reading(lists=synthetic.LISTS, covariates=("region",))
    return of_frame(people, reading, learner="logit", repeats=1, by="region", **settings)


def full_report(made, methods=("one-step", "petersen", "independence"), name="Pinned", **options):
    dataset, spec, model = made
    return html_report(
        dataset,
        spec,
        model,
        comparison=comparison_for(dataset.data, spec, methods, model=model),
        scenarios=[scenario(name, dataset.sources, replace(spec, delta=0.5), model)],
        recipes=recipes.both,
        **options,
    )


def marked_up_report(**options):
    """Markup in the title and in the name of the file, a list, a column, a group and a scenario."""
    first, column = f"A{MARKUP}", f"x{MARKUP}"
    cells = [(1, 0, 300), (0, 1, 200), (1, 1, 12)]
    rows = [(a, b, group, n) for a, b, n in cells for group in (MARKUP, "plain")]
    frame = pd.DataFrame(rows, columns=[first, "B", column, "count"])
    reading = Reading(lists=(first, "B"), covariates=(column,), count="count")
    claims = {"by": column, "contrast": (MARKUP, "plain"), "threshold": 2000}
    made = of_frame(frame, reading, f"{MARKUP}.csv", learner="empirical", folds=1, **claims)
    return full_report(made, name=MARKUP, title=MARKUP, **options)


def without_library(page):
    """All that CRR itself wrote: the text and the figures' data."""
    return page[: page.index("<script>")]


def words(page):
    body = page[page.index("<body>") : page.index("<script")]
    return " ".join(html.unescape(re.sub("<[^>]+>", " ", body)).replace("\xa0", "~").split())


def figures(page):
    return json.loads(re.search('id="figure-data">(.*?)</script>', page)[1])


def in_strata(**settings):
    """Strata with a hamlet of three and an unidentified frontier. Some regions are unknown."""
    people = synthetic.documented(size=5000)
    alone = people.index[people[list(synthetic.LISTS)].sum(axis=1) == 1]
    people.loc[alone[:3], "region"] = "Hamlet"
    people.loc[alone[3:10], "region"] = "Village"
    people.loc[alone[10:47], "region"] = "Frontier"
    people.loc[alone[47:77], "region"] = None
    people.loc[alone[77:80], "sex"] = None
    reading = Reading(lists=synthetic.LISTS, covariates=("region", "sex"))
    chosen = {"learner": "empirical", "folds": 1, "strata": "region", "imputations": 4}
    return of_frame(people, reading, **chosen | settings)


def in_replicates(**settings):
    """Three versions of the example, each without a different hundred of its records."""
    people, reading = (
        synthetic.documented(size=4000),
        Reading(lists=synthetic.LISTS, covariates=("age",)),
    )
    dataset, spec, _ = of_frame(people, reading, learner="logit", imputations=3, **settings)
    parts = (people.drop(people.index[100 * n : 100 * n + 100]) for n in range(3))
    versions = tuple(load(each, reading).data for each in parts)
    dataset = replace(dataset, data=replace(versions[0], replicates=versions))
    return dataset, spec, spec.fit(dataset.data)
