# A week of the paper's ten units with a wind plant of 400 MW, on INVENTED load and wind.
# Each day is planned with the next in view, in four ways, and is operated on the wind that came.
system:
  units: ../data/kazarlis10_units.csv
  load: {file: ../data/synthetic_weeks.csv, column: load_mw, start: 841, hours: 168, ignore: rest}
  reserve: 0.05
  ramps: false
  penalties: {unserved: 10000, surplus: 1000, reserve: 1000}
  fast_start: [T8, T9, T10]
renewables:
  - {name: Wind, file: ../data/synthetic_weeks.csv, column: forecast_mw}
uncertainty:
  history:
    - name: Wind
      forecast: {file: ../data/synthetic_weeks.csv, column: forecast_mw}
      actual: {file: ../data/synthetic_weeks.csv, column: actual_mw}
  start: 841  # the sixth week, so that the scenarios have five weeks to learn from
rolling: {step_h: 24, look_ahead_h: 24}
algorithm: nbabc_gc
runs: 1
sweep:
  plan:
    label: [Forecast, 50% more reserve, Scenarios, Perfect forecast]
    system.forecast_reserve: [0, 0.5, 0, 0]
    scenarios: [0, 0, 50, 0]
    rolling.perfect_forecast: [false, false, false, true]
