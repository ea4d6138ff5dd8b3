"""Lays out --help and --help-all. Both open with examples."""

import argparse
from collections.abc import Collection, Mapping

_FLAG_WIDTH = 28  # columns


def help_text(
    parser: argparse.ArgumentParser, examples: Mapping[str, str], only: Collection[str] | None
) -> str:
    """With `only`, it shows those flags alone, in one list."""
    page = argparse.RawDescriptionHelpFormatter(parser.prog, max_help_position=_FLAG_WIDTH)
    page.add_text(parser.description)
    page.add_text(_examples(examples))
    page.add_text(f"usage: {parser.usage}")
    if only is None:
        sections = {group.title: group._group_actions for group in parser._action_groups}
    else:
        common = [parser._option_string_actions[flag] for flag in (*only, "--help-all")]
        sections = {"common options": [*parser._get_positional_actions(), *common]}
    for title, actions in sections.items():
        page.start_section(title)
        page.add_arguments(actions)
        page.end_section()
    page.add_text(parser.epilog)
    return page.format_help()


def _examples(examples: Mapping[str, str]) -> str:
    width = max(len(words) for words, meaning in examples.items() if meaning)
    lines = (
        f"  hdrplay {words:<{width}}  {meaning and '# '}{meaning}".rstrip()
        for words, meaning in examples.items()
    )
    return "\n".join(["examples:", *lines])
