"""The options of `train` that concern the rescoring stages."""

import argparse

from ..rescoring.options import OBJECTIVES, RescoringOptions


def add_rescoring_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("rescoring stages")
    group.add_argument(
        "--sources",
        metavar="A,B",
        help="knowledge sources to try in place of a stage's defaults. Linguistic: general, domain, lexical,"
        " class-ngrams, spelling (the defaults); coverage, unlikely, parse, rules, triples, arguments"
        " (with Link Grammar); neural. Acoustic: hmm, segments, svm, ctc",
    )
    group.add_argument("--text", metavar="FILE", help="plain text from your domain, a sentence on each line")
    group.add_argument("--arpa", metavar="FILE", help="also try this n-gram model in ARPA format")
    group.add_argument(
        "--classes", metavar="FILE", help="word classes, in lines such as 'city: boston, new york'"
    )
    group.add_argument(
        "--neural-model", metavar="NAME", help="also try this Hugging Face causal language model"
    )
    group.add_argument(
        "--ctc-model", metavar="NAME", help="also try this Hugging Face CTC model on the audio"
    )
    group.add_argument(
        "--objective",
        choices=OBJECTIVES,
        default=OBJECTIVES[0],
        help="what the weights minimize: expected word errors (default), or the right sentence's mean rank",
    )
    group.add_argument(
        "--rank-power",
        type=float,
        default=-1.0,
        metavar="P",
        help="the kind of mean rank: 1 average, -1 harmonic (default), --rank-power=-inf first places only",
    )
    group.add_argument(
        "--keep-all-sources", action="store_true", help="keep even sources that do not help on validation"
    )


def rescoring_options(args: argparse.Namespace) -> RescoringOptions:
    return RescoringOptions(
        sources=args.sources or (),
        text=args.text,
        arpa=args.arpa,
        classes=args.classes,
        neural_model=args.neural_model,
        ctc_model=args.ctc_model,
        objective=args.objective,
        rank_power=args.rank_power,
        keep_all_sources=args.keep_all_sources,
    )
