title: ISO New England
match: {headings: [Date, Hr_End, RT_Demand]}
column: RT_Demand
