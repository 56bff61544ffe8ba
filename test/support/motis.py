"""Asks MOTIS's router which rides it offers. Takes a JSON request on standard input, and writes the answer to a file."""
import json
import sys
from datetime import datetime

import pynigiri as nigiri

request = json.load(sys.stdin)
timetable = nigiri.load_timetable([nigiri.TimetableSource("city", request["gtfs"])], *request["dates"])


def is_offered(realtime, ride):
    """Whether one vehicle makes the ride. The router keeps whole minutes."""
    query = nigiri.Query()
    query.start_time = ride["leaves"] // 60
    query.start = [nigiri.Offset(timetable.find_location(ride["from"]), 0, 0)]
    query.destination = [nigiri.Offset(timetable.find_location(ride["to"]), 0, 0)]
    query.start_match_mode = query.dest_match_mode = nigiri.LocationMatchMode.EXACT
    query.use_start_footpaths = False
    query.max_transfers = 0
    journeys = nigiri.route_with_rt(timetable, realtime, query)
    return any(journey.legs and journey.legs[-1].arr_time <= ride["arrives"] // 60 + 1 for journey in journeys)


answers = []
for case in request["cases"]:
    realtime = nigiri.create_rt_timetable(timetable, datetime.fromisoformat(request["dates"][0] + "T12:00"))
    failures = 0
    if "feed" in case:
        statistics = nigiri.gtfsrt_update_from_file(timetable, realtime, nigiri.SourceIdx(0), "city", case["feed"])
        failures = statistics.total_entities_fail + statistics.trip_resolve_error + statistics.unsupported_schedule_relationship
    answers.append({"failures": failures, "offered": [is_offered(realtime, ride) for ride in case["rides"]]})
with open(sys.argv[1], "w") as out:
    json.dump(answers, out)
