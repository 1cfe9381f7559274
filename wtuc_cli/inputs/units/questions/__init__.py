"""What a table leaves in doubt. Each module settles what it can, and asks the rest."""

from wtuc_cli.inputs.units.draft import Draft
from wtuc_cli.inputs.units.questions.hints import question_defaults
from wtuc_cli.inputs.units.questions.inexpressible import refuse_inexpressible
from wtuc_cli.inputs.units.questions.letters import require_plausible_curves, settle_letters
from wtuc_cli.inputs.units.questions.limits import choose_limits
from wtuc_cli.inputs.units.questions.missing import require_columns
from wtuc_cli.inputs.units.questions.pieces import ask_about_pieces, check_cost_model
from wtuc_cli.inputs.units.questions.running_cost import apply_fuel_price, choose_running_cost
from wtuc_cli.inputs.units.questions.scale import question_units
from wtuc_cli.inputs.units.questions.service import ask_about_kinds, ask_about_status
from wtuc_cli.inputs.units.questions.starts import choose_start_rule


def ask_questions(draft: Draft) -> None:
    """The rows come first, since a column may matter only in rows that are left out."""
    ask_about_kinds(draft)
    ask_about_status(draft)
    ask_about_pieces(draft)
    check_cost_model(draft)
    settle_letters(draft)
    require_plausible_curves(draft)
    choose_limits(draft)
    choose_running_cost(draft)
    choose_start_rule(draft)
    apply_fuel_price(draft)
    refuse_inexpressible(draft)
    require_columns(draft)
    question_units(draft)
    question_defaults(draft)
