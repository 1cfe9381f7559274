title: Reclamation AgriMet
match: {headings: ["DATE*TIME", "* WS"], above: BEGIN DATA}
column: "* WS"
unit: mph
date_order: mdy
missing: 998877
