\ How many trays of bread and of cake earn the most? `refute optimise` answers, and `refute explain` says why.
Maximize
 profit: 30 bread + 50 cake
Subject To
 oven: 2 bread + 4 cake <= 25
 flour: 3 bread + 2 cake <= 24
 orders: cake <= 6
End
