"""The usual headers of fields that several tables share, apart by spaces and the best first."""

_PLACES = "city station stn terminal id yard location loc point name code"


def _places(ends: str) -> str:
    """Each word for an end before each word for a place, as in 'Dest city'."""
    return "".join(f" {end}_{place}" for end in ends.split() for place in _PLACES.split())


PLACES = {
    "origin": "from orig source from_city from_station from_terminal from_location origin_city "
    "origin_station origin_terminal origin_id departure_station departure_city departure_id "
    "dep_station start_station start_city start_location on_duty_location from_yard "
    "origin_yard origin_location departure_location"
    + _places("origin orig from departure dep start on_duty"),
    "destination": "to dest to_city to_station to_terminal to_location destination_city "
    "destination_station destination_terminal destination_id dest_station arrival_station "
    "arrival_city arrival_id arr_station end_station end_city end_location off_duty_location "
    "to_yard destination_yard destination_location arrival_location"
    + _places("destination dest to arrival arr end off_duty release released tie_up"),
}
TRAIN = (
    "trip_id trip trip_no trip_number train_id train train_no train_nr train_num train_number "
    "train_symbol symbol headcode service_id run_id run_no train_name"
)
ROW = {
    "date": "service_date run_date train_date trip_date operating_date operating_day work_date "
    "duty_date shift_date traffic_date service_day calendar_date date_of_service date_of_run "
    "origin_date orig_date",
    "time": "",
    "year": "",
    "month": "",
    "day": "weekday day_of_week dow day_no day_number day_count day_of_month",
    "day_offset": "offset_days days_offset plus_days day_change",
    "zone": "time_zone tz utc_offset gmt_offset",
}
STATUS = {
    "status": "train_status trip_status run_status running_status duty_status service_status "
    "operating_status schedule_relationship outcome disposition",
    "cancelled": "canceled cancel is_cancelled is_canceled cancelled_flag canceled_flag "
    "cancel_flag cancellation annulled canx cxl cancellation_code cancellation_reason "
    "cancelled_on cancelled_at cancelled_date cancellation_date",
    "extra": "is_extra extra_train extra_flag unscheduled ad_hoc",
    "ran": "operated did_run active",
}
TIMETABLE = {
    "days": "days_of_week days_of_the_week days_of_operation days_of_running running_days run_days "
    "days_run days_operated operating_days operation_days service_days traffic_days weekdays runs "
    "runs_on operates frequency freq mtwtfss smtwtfs",
    "valid_from": "effective effective_from effective_date eff_date from_date date_from first_day "
    "first_date runs_from period_start season_start valid_since valid_from_date",
    "valid_to": "valid_until valid_till valid_through valid_thru effective_to effective_until "
    "until to_date date_to last_day last_date runs_to runs_until period_end season_end expires "
    "expiry expiry_date expiration_date discontinue_date valid_to_date disc_date exp_date",
    "week_of": "week_commencing week_starting",
    "station": "station_name stop_name stop location location_name timing_point place yard "
    "terminal city station_code station_id stop_id stop_code location_code tiploc",
    "sequence": "seq stop_sequence stop_seq stop_order stop_no stop_number sequence_no seq_no",
    "event": "event_type arr_dep dep_arr movement",
    "known_at": "known known_since announced announced_at notified notified_at",
    "last_departure": "last_dep last_train last_dep_time last_departure_time repeat_until "
    "latest_departure last_run last",
    "trains": "number_of_trains no_of_trains train_count departures count trips",
    "headway": " ".join(
        word + unit
        for word in ("headway", "interval", "every", "repeat_every", "repeats_every", "frequency")
        for unit in ("", "min", "mins", "minutes", "h", "hrs", "hours", "sec", "secs", "seconds")
        if word + unit != "frequency"
    ),
}
BEARS_ON_TIMES = (
    "delay|late|offset|next day|overnight|cancel|annul|status|time ?zone|tz|valid|season|frequen|"
    "except|odd|even week|on.?duty|off.?duty|limbo|deadhead|actual|^(count|trains|trips|quantity|"
    "qty)$|per (day|week)|night|midnight|shift|(prev|same|follow).* day|utc|gmt|dst|daylight|"
    "summer|repeat|recur|headway|takt|interval|every|last|until"
)
PERSON = {
    "engineer": "engineer_name name full_name employee_name driver_name staff_name employee driver "
    "engr locomotive_engineer crew_member staff person worker crew",
    "engineer_id": "employee_id employee_no employee_number emp_id emp_no engineer_no driver_id "
    "driver_no staff_id staff_no staff_number personnel_no payroll_no badge badge_no crew_id id",
    "first_name": "given_name forename",
    "last_name": "surname family_name",
}
CRAFT = "occupation trade job_title job role position title classification function job_code"
CRAFT += " craft_code craft_name job_class employee_type"
EMPLOYMENT = {
    "home": "home_terminal home_base home_city home_station home_depot home_yard base crew_base "
    "terminal depot domicile city location station",
    "qualified": "qualifications qualification quals qualified_for qualified_to qualified_on "
    "territories territory routes route_knowledge qualified_territories qualified_territory "
    "qualified_routes",
    "status": "employee_status employment_status work_status active",
    "craft": CRAFT,
}
WINDOW = {
    "window_start": "start start_time window_opens window_open opens window_from from",
    "window_hours": "hours hrs window window_length length duration window_h call_window shift",
    "window_end": "end end_time window_closes window_close closes window_to to until",
}
