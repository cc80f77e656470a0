"""Find how many rovers a yard needs for several targets, and check one answer for a whole day."""

from fence_patrol import Fence, Fleet, Robot, Zone, save_fleet, simulate, size

# For a survey, use load_fence('yard.kml') instead.
yard = Fence(points=[(0, 0), (500, 0), (500, 300), (0, 300)], closed=True)
gate = Zone('gate', target_idleness=180, from_=240, to=260)
rover = Robot('rover', patrol_speed=0.7, walk_speed=1.6, endurance=3 * 3600, recharge=6000)
offer = Fleet(yard, [rover], zones=[gate])

for minutes in (30, 20, 10):
    sizing = size(offer, idleness=minutes * 60)
    print(f'Every {minutes} min: {sizing.on_fence} on the fence, and {sizing.spares} spares')

day = simulate(sizing.fleet, duration=24 * 3600)
print(f'In a day of that, all targets were met: {day.target_met}')
save_fleet(sizing.fleet, 'yard.yaml')
