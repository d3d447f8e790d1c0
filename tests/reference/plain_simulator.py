"""One replication of a study by the rules in the manual, with no shortcut.

It shares no code with relmodels. A study is a dict of tables, each a list of rows, and its
`settings` a dict. Every step looks at every item, finds the next event and moves time to it.
"""

import math
from collections import Counter

from reference.plain_maintenance import Maintained
from reference.plain_parts import (
    Life,
    Wear,
    draw_duration,
    draw_stay_under_way,
    is_not_in_planned_work,
    is_restorable,
)

DAY = 24
UNIT_LIFE = Life({"distribution": "exponential", "mean": 1.0})
# The order of events at one instant.
SWITCH, DEMAND, RENOVATION, SHUTDOWN, DELIVERY, TASK, JOB, FAILURE, CAUSE, AGE, SHIFT, BUFFER = (
    range(12)
)


class Plant(Maintained):
    def __init__(self, study):
        super().__init__(study)
        self.held = {id(task): self.holders_of(task) for task in self.study["tasks"]}
        self.holders = [holder for item in self.items for holder in item.holders]
        self.rests = self.settings.get("ageing_while_down") == "no"
        self.supply = self.settings.get("supply", math.inf)

    # The start.

    def start(self, random):
        self.random, self.now, self.totals = random, 0.0, Counter()
        self.up, self.counted, self.renovation_ends = True, False, math.inf
        self.broke_down = self.ran_empty = False
        self.on_hand = {name: row["stock"] for name, row in self.spares.items()}
        self.orders = {name: [] for name in self.spares}
        self.levels = {
            name: row.get("initial", row["size"] / 2) for name, row in self.buffers.items()
        }
        self.tasks_due = [task.get("first", task["interval"]) for task in self.calendar]
        self.shutdowns_due = [row.get("first", row.get("interval")) for row in self.shutdowns]
        self.shutdown_steps = [0] * len(self.shutdowns)
        self.profile, self.factor = list(self.study["demand_profile"]), 1.0
        self.on_duty, self.shift_ends = {}, {}
        for name in self.crews:
            self.enter_shift(name)
        for item in self.items:
            item.shutdowns = 0
        self._make_new()
        for holder in self.holders:
            self.renew(holder, *self._ages_at_the_start(holder))
        self.demands = [
            state.get("demand", self.settings.get("demand", self._default_demand(top)))
            for state, top in zip(self.states, self.tops, strict=True)
        ]
        self._start_operation()
        self._find_flow()

    def _default_demand(self, top):
        return top.capacity() if top.capacity() < math.inf else self.supply

    def _past_replacements(self, holder, service):
        """The dates before time 0 of those that cover it. Some, by age, go from when it was new."""
        dates = []
        for task in self.study["tasks"]:
            held = self.held[id(task)] if task["task"] == "replace" else []
            if not any(holder is other or holder in other.covered for other in held):
                continue
            if "shutdown" in task:
                [shutdown] = [row for row in self.shutdowns if row["shutdown"] == task["shutdown"]]
                if holder.item not in self.items_of(shutdown) or "interval" not in shutdown:
                    continue
                calendar, interval = shutdown, shutdown["interval"] * task.get("every", 1)
            elif task["basis"] == "calendar":
                calendar, interval = task, task["interval"]
            elif holder in held and holder.is_repaired and holder.row.get("age_removed", 1) == 1:
                continue
            else:
                dates.append(service // task["interval"] * task["interval"] - service)
                continue
            if "first" not in calendar:
                dates += [0.0] if service >= interval else []
            elif calendar["first"] <= calendar["interval"]:
                dates.append(calendar["first"] - calendar["interval"])
        return dates

    def _ages_at_the_start(self, holder):
        """Its age, and the time since it was new."""
        item = holder.item
        has_modes = any(mode.name for mode in item.modes)
        if not has_modes or (holder.name and "age" in holder.row):
            return holder.row.get("age", 0), holder.row.get("age", 0)
        service = item.row.get("age", 0)
        left = since_new = -max([-service, *self._past_replacements(holder, service)])
        age, task, kept = 0.0, self.task_of(holder), 1 - holder.row.get("age_removed", 1)
        oldest = task["interval"] if task and task["basis"] == "age" and not kept else math.inf
        while holder.is_repaired and left:
            life = holder.lives[0][0]
            last_age = life.age_at(life.hazard_by(age) + self.random.expovariate(item.own_share))
            last_age = min(last_age, oldest)
            if last_age - age > left:
                break
            left, age = left - (last_age - age), last_age * kept
        return age + left, since_new if kept else age + left

    def _stay(self, state):
        """The row of a stay. With shares alone, the states take turns."""
        if not self.study["transitions"]:
            means = (lives[0].mean for mode in self.holders for lives in mode.lives or ())
            cycle = min(DAY, min(means) / 30)
            return {"mean": cycle * self.states[state]["probability"], "sd": 0}
        row = self.study["transitions"][state]
        return row | {"sd": 0} if row["distribution"] == "fixed" else row

    def _start_operation(self):
        places = range(len(self.states))
        if len(self.states) == 1:
            self.state, self.switch_at = 0, math.inf
        elif "initial_probability" in self.states[0]:
            chances = [state["initial_probability"] for state in self.states]
            [self.state] = self.random.choices(places, chances)
            self.switch_at = draw_duration(self.random, self._stay(self.state))
        else:
            means = [self._stay(place)["mean"] for place in places]
            [self.state] = self.random.choices(places, means)
            stay = draw_stay_under_way(self.random, self._stay(self.state))
            self.switch_at = self.random.random() * stay

    def _make_new(self):
        self.drop_jobs()
        for holder in self.holders:
            self.renew(holder)
        for block in self.blocks:
            block.make_new()
        for group in self.groups.values():
            count = len(group.members[0].lives[0]) if group.is_renewed else 1
            group.wears = [Wear(self.random.expovariate(1)) for _ in range(count)]
        self.update_blocks(is_shutdown=True)

    # Events.

    def _do_task(self, number):
        task = self.calendar[number]
        self.tasks_due[number] += task["interval"]
        for holder in self.held[id(task)] if self.renovation_ends == math.inf else ():
            if task["task"] == "replace":
                self.call_for_replacement(holder)
            else:
                self.check(holder, task)

    def _begin_or_end_shutdown(self, number):
        row, items = self.shutdowns[number], self.items_of(self.shutdowns[number])
        self.shutdown_steps[number] += 1
        ended, begins = divmod(self.shutdown_steps[number], 2)
        rest = row.get("interval", math.inf) - row["duration"]
        self.shutdowns_due[number] += row["duration"] if begins else rest
        self.totals["cost"] += row["cost"] if begins else 0
        for item in items:
            item.shutdowns += 1 if begins else -1
        if self.renovation_ends < math.inf:
            return
        self.update_blocks(is_shutdown=begins)
        for task in self.study["tasks"] if begins else ():
            if task.get("shutdown") == row["shutdown"] and (ended + 1) % task["every"] == 0:
                for holder in self.held[id(task)]:
                    if holder.item in items:
                        self.replace_in_shutdown(holder, task)

    def _come_of_age(self, holder):
        holder.replace_at = math.inf
        self.call_for_replacement(holder)

    def _fall_below(self, mode, level):
        """The level 0 is a failure."""
        if not mode.item.up or mode.item in self.idle:
            return
        if level:
            del mode.wears[level:]
        elif mode.condition == "sound" and not mode.work:
            mode.condition = "hidden" if mode.is_hidden else "failed"
            mode.loss = mode.row.get("capacity_loss", 1)
            self.broke_down |= mode.loss == 1
            self.update_blocks()
            if mode.condition == "failed" and mode.is_repaired:
                self.open_job(mode)

    def _strike(self, group, level):
        group.wears[level] = Wear(self.random.expovariate(1))
        for mode in reversed(group.members):
            self._fall_below(mode, level)

    def _switch(self):
        self.state = (self.state + 1) % len(self.states)
        self.switch_at = self.now + draw_duration(self.random, self._stay(self.state))

    def _step_demand(self):
        self.factor = self.profile.pop(0)["factor"]

    def _end_renovation(self):
        self.renovation_ends = math.inf
        self._make_new()

    # The flow.

    def _find_flow(self):
        """Lowers the stages' rates until no empty or full buffer is overdrawn."""
        stages, buffers = self.lines[self.state]
        is_up = [stage.up and self.renovation_ends == math.inf for stage in stages]
        rates = [stage.capacity() if up else 0.0 for stage, up in zip(stages, is_up, strict=True)]
        rates[0] = min(rates[0], self.states[self.state].get("supply", self.supply))
        rates[-1] = min(rates[-1], self.demands[self.state] * self.factor)
        for _ in stages:
            for place, name in enumerate(buffers):
                if self.levels[name] == 0:
                    rates[place + 1] = min(rates[place : place + 2])
                if self.levels[name] == self.buffers[name]["size"]:
                    rates[place] = min(rates[place : place + 2])
        nets = {name: rates[place] - rates[place + 1] for place, name in enumerate(buffers)}
        self.nets = {name: net for name, net in nets.items() if abs(net) > 1e-9}
        self.output, self.linked = rates[-1], stages[-1:]
        for stage, name in reversed(list(zip(stages, buffers, strict=False))):
            if self.levels[name] > 0 or name in self.nets:
                break
            self.linked.append(stage)
        self.idle = set()
        if self.rests and self.buffers:
            running = [stage for stage, rate in zip(stages, rates, strict=True) if rate > 0]
            self.idle = set(self.items) - {item for stage in running for item in stage.items()}

    def _move_levels(self, time):
        for name, net in self.nets.items():
            size, level = self.buffers[name]["size"], self.levels[name] + net * time
            if net < 0 and level < 1e-7:
                level, self.ran_empty = 0, True
            self.levels[name] = size if net > 0 and level > size - 1e-7 else level

    # Time.

    def _ageing(self):
        """Each wear that runs: its speed, and the rank, action and arguments of its end."""
        if self.renovation_ends < math.inf:
            return
        places = {}
        self.tops[self.state].visit(1.0, 1.0, places)
        for item, (speed, load) in places.items():
            runs = speed and item.up and item not in self.idle
            for mode in (mode for mode in item.modes if mode.condition == "sound"):
                for level, wear in enumerate(mode.wears):
                    wear.follow(mode.lives[self.state][level], load * item.own_share)
                    if runs and not mode.work:
                        yield wear, speed, FAILURE, self._fall_below, (mode, level)
        for group in self.groups.values():
            if any(mode.item in places for mode in group.members):
                lives, rate_below = group.members[0].lives[self.state], 0.0
                for level, wear in enumerate(group.wears):
                    if group.is_renewed:
                        rate = max(group.beta / lives[level].mean, rate_below)
                        wear.follow(UNIT_LIFE, 1.0)
                        speed, rate_below = rate - rate_below, rate
                    else:
                        wear.follow(lives[level], group.beta)
                        speed = 1.0
                    if speed:
                        yield wear, speed, CAUSE, self._strike, (group, level)

    def _next_event(self, ageing, frozen):
        events = [
            (self.switch_at, SWITCH, self._switch, ()),
            (self.renovation_ends, RENOVATION, self._end_renovation, ()),
        ]
        events += [(row["start"], DEMAND, self._step_demand, ()) for row in self.profile[:1]]
        events += [(o[0], DELIVERY, self.deliver, (name,)) for name, o in self.orders.items() if o]
        events += [(due, TASK, self._do_task, (n,)) for n, due in enumerate(self.tasks_due)]
        for number, due in enumerate(self.shutdowns_due):
            events.append((due, SHUTDOWN, self._begin_or_end_shutdown, (number,)))
        events += [
            (end, SHIFT, self.change_shift, (name,)) for name, end in self.shift_ends.items()
        ]
        for name, net in self.nets.items():
            room = self.buffers[name]["size"] - self.levels[name] if net > 0 else self.levels[name]
            events.append((self.now + room / abs(net), BUFFER, lambda: None, ()))
        for holder in self.holders:
            if holder.job_ends < math.inf:
                events.append((holder.job_ends, JOB, self.end_job, (holder,)))
            if holder.replace_at < math.inf:
                events.append((holder.replace_at, AGE, self._come_of_age, (holder,)))
        for wear, speed, rank, action, arguments in ageing:
            left = max(wear.last_age - wear.age, 0)
            if not frozen or left < 1e-9:
                events.append((self.now + left / speed, rank, action, arguments))
        soonest = min(event[0] for event in events) + 1e-9
        return min((event for event in events if event[0] <= soonest), key=lambda event: event[1])

    def _is_stopped_by_plan(self):
        if self.renovation_ends < math.inf:
            return False
        return not all(stage.works(is_not_in_planned_work) for stage in self.linked)

    def _pass_time(self, time):
        totals, settings = self.totals, self.settings
        self.now += time
        rate = sum(self.on_duty[name] * row["cost"] for name, row in self.crews.items())
        rate += sum(row["stock"] * row["holding_cost"] for row in self.spares.values())
        rate += sum(row["size"] * row["holding_cost"] for row in self.buffers.values())
        totals["cost"] += time * rate
        if not self.up:
            totals["down"] += time
            totals["cost"] += time * settings.get("downtime_cost", 0)
            totals["unplanned_down"] += 0 if self._is_stopped_by_plan() else time
        if self.has_output:
            demand = self.demands[self.state] * self.factor
            lost = demand - self.output
            totals["demand"] += time * demand
            totals["lost"] += time * lost
            totals["short"] += time if lost > 1e-9 * demand else 0
            totals["cost"] += time * lost * settings.get("lost_output_cost", 0)
        if time:
            self._move_levels(time)

    def _judge(self):
        was_up, broke_down, ran_empty = self.up, self.broke_down, self.ran_empty
        self.broke_down = self.ran_empty = False
        self._find_flow()
        self.up = all(stage.up for stage in self.linked) and self.renovation_ends == math.inf
        if self.up or self.renovation_ends < math.inf:
            return
        if was_up:
            self.totals["stops"] += 1
            self.counted = False
        is_lost = "repair_mean" in self.settings and not self.tops[self.state].works(is_restorable)
        is_breakdown = was_up and (broke_down or (ran_empty and not self._is_stopped_by_plan()))
        waits_for_plan = any(stage.waits_for_plan() for stage in self.linked if not stage.up)
        if not self.counted and (is_breakdown or is_lost or not waits_for_plan):
            self.totals["unplanned"] += 1
            self.counted = True
        if is_lost:
            for name, waiting in self.spare_queues.items():
                del self.orders[name][len(self.orders[name]) - len(waiting) :]
            self.drop_jobs()
            self.renovation_ends = self.now + draw_duration(self.random, self.settings, "repair_")
            self._find_flow()

    def step(self, end=math.inf):
        """To the next event, or to `end` if that comes first. False at the end."""
        ageing = list(self._ageing())
        frozen = not self.up and self.rests and not self.buffers
        time, _, action, arguments = self._next_event(ageing, frozen)
        passed = max(min(time, end) - self.now, 0)
        for wear, speed, *_ in [] if frozen else ageing:
            wear.age += speed * passed
        self._pass_time(passed)
        self.totals["events"] += 1
        if time >= end - 1e-9:
            return False
        action(*arguments)
        self._judge()
        return True

    def run_to(self, end):
        """The totals so far."""
        while self.step(end):
            pass
        return self.totals.copy()
