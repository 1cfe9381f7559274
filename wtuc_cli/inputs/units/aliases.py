"""The one table of headings that a units table may have. Each is written as its key."""

from wtuc_cli.inputs.tables import aliases, key_of
from wtuc_cli.inputs.tables.fields import REMARK, REMARKS
from wtuc_cli.inputs.units.quantities import QUANTITIES

# Authors disagree on which of these is the quadratic term, so only a unit can tell.
LETTERS = ("a", "c")
# Under these may stand how many units a row has.
NAMES_OR_COUNTS = ("units", "generators", "no", "number")
_MOST_POINTS = 100

_OWN = {
    key_of(numbered): numbered
    for name in QUANTITIES
    for number in range(1, _MOST_POINTS + 1 if name.endswith("_N") else 2)
    if (numbered := name.replace("_N", f"_{number}"))
}
ALIASES = _OWN | aliases(
    name="unitname generatorname genname genuid duid unit generator gen plant resource unitid "
    "unitno unitnumber genid genno generatorid id index sno srno slno g i "
    + " ".join(NAMES_OR_COUNTS),
    bus="busid busno busnumber node nodeid busname",
    kind="carrier fuel fueltype fuelcategory technology tech type unittype category",
    **{REMARK: REMARKS},
    p_min_mw="pmin pmini pgmin pimin min minp minmw minpower minoutput mincapacity mingeneration "
    "minload minimum minimumoutput minimumpower minimumcapacity minimumgeneration minimumload "
    "minstablelevel minstablegeneration minimumstablelevel minimumstablegeneration "
    "poweroutputminimum ecomin",
    p_max_mw="pmax pmaxi pgmax pimax max maxp maxmw maxpower maxoutput maxcapacity maxgeneration "
    "maximum maximumoutput maximumpower maximumcapacity maximumgeneration capacity "
    "poweroutputmaximum ecomax",
    rated_mw="pnom capsize powercapacity ratedpower ratedcapacity nameplatecapacity",
    cost_fixed="fixed fixedcost noload noloadcost standbycost constant c0 a0",
    cost_linear="linear linearcost marginalcost variablecost varcost incrementalcost srmc "
    "b bi c1 a1",
    cost_quadratic="quadratic quadraticcost c2 a2",
    a="ai",
    c="ci",
    min_up_h="minup minuptime minimumup minimumuptime minon minontime minimumontime minruntime "
    "minimumruntime timeupminimum uptime mut mu ut ton tion tonmin tup tiup tminup",
    min_down_h="mindown mindn mindowntime mindntime minimumdown minimumdowntime minoff minofftime "
    "minimumofftime timedownminimum downtime mdt md dt toff tioff toffmin tdown tidown tmindown",
    hot_start_cost="hotstart hotcost hotstartup hotstartupcost startcosthot startupcosthot hsc hc "
    "hcost sh shot",
    cold_start_cost="coldstart coldstartup coldcost coldstartupcost startcostcold startupcostcold "
    "csc cc ccost scold",
    cold_start_h="coldstarthours coldstarthrs coldstarthr coldstarthour coldstarttime coldhours "
    "coldhrs coldtime csh cshr cshrs cst tcold ticold chour chours",
    start_cost="startup startupcost startingcost coststartup coststart costst suc sucost",
    start_cost_added="nonfuelstartcost",
    start_fuel="startupfuel",
    start_sigma="sigma σ",  # noqa: RUF001
    start_delta="delta δ",
    start_tau_h="tau τ coolingtimeconstant",
    shutdown_cost="shutdown stopcost costshutdown costsd sdc sdcost nonfuelshutdowncost",
    initial_h="initial initialstatus initialstate initialhours initialcondition inistate inistatus "
    "initstate initstatus inist is",
    initial_on="initiallyon unitont0",
    initial_on_h="uptimebefore timeupt0",
    initial_off_h="downtimebefore timedownt0",
    initial_mw="initialoutput initialpower poweroutputt0 p0 pinit pini",
    ramp_mw="ramp ramprate ramplimit maxramp maxramprate durr",
    ramp_up_mw="rampup rampuprate rampuplimit ramprateup maxrampup upramp ru ur rup rur",
    ramp_down_mw="rampdown rampdn rampdownrate rampdownlimit rampratedown maxrampdown downramp rd "
    "dr rdown rdn rdr",
    startup_mw="startupramp startupramplimit startuplimit rampstartuplimit startupcapability "
    "suramp",
    shutdown_mw="shutdownramp shutdownramplimit shutdownlimit rampshutdownlimit shutdowncapability "
    "sdramp",
    count="numberofunits noofunits numunits nunits unitcount numberofgenerators",
    fuel_price="fuelcost gasprice coalprice oilprice",
    heat_rate="ihr incheatrate incrementalheatrate averageheatrate avgheatrate",
    cost_om="vom vomcost variableom variableomcost varom varomcost",
)
