"""The plain simulator's jobs, crews, spares and planned work. Nothing here is relmodels'."""

import datetime
import math

from reference.plain_layout import Layout
from reference.plain_parts import Wear, draw_duration

# Whether a crew is on duty, by the day of the week and the hour of the day.
ON_DUTY = {
    "06:00-18:00": lambda day, hour: 6 <= hour < 18,
    "22:00-06:00": lambda day, hour: hour >= 22 or hour < 6,
    "Mon-Fri 6-22": lambda day, hour: day < 5 and 6 <= hour < 22,
    "Sat-Tue 0-24; Thu 8-12": lambda day, hour: (
        day in (5, 6, 0, 1) or (day == 3 and 8 <= hour < 12)
    ),
}


class Maintained(Layout):
    """A job gets its spare, then a crew member, and then the work is done."""

    def update_blocks(self, is_shutdown=False):
        for block in self.blocks:
            if block.update(self.random, is_shutdown):
                self.broke_down = True

    # Making new.

    def mend(self, mode, life=None, age=0.0):
        mode.condition, mode.loss, mode.finding = "sound", 0, None
        if mode.lives:
            draw = self.random.expovariate(1)
            mode.wears = [Wear(draw) for _ in mode.lives[0]]
            if age:
                mode.wears[0].begin_at(life, age)

    def task_of(self, holder):
        """Its replacement, other than in a shutdown."""
        for task in self.study["tasks"]:
            if (
                task["task"] == "replace"
                and "shutdown" not in task
                and holder in self.held[id(task)]
            ):
                return task
        return None

    def renew(self, holder, age=0.0, since_new=0.0):
        self.mend(holder, holder.lives and holder.lives[0][0], age)
        task, holder.is_due = self.task_of(holder), False
        by_age = task and task["basis"] == "age"
        left = max(task["interval"] - since_new, 0) if by_age else math.inf
        holder.replace_at = self.now + left

    def renew_covered(self, holder):
        self.renew(holder)
        for mode in holder.covered if not holder.lives else ():
            if not mode.has_own_job:
                self.renew(mode)

    def drop_jobs(self):
        self.crew_jobs = {name: [] for name in self.crews}
        self.spare_queues = {name: [] for name in self.spares}
        for item in self.items:
            for holder in item.holders:
                holder.drop_job()

    # Crews.

    def is_on_duty(self, crew, time):
        start = datetime.datetime.fromisoformat(self.settings.get("start_date", "2024-01-01"))
        moment = start + datetime.timedelta(hours=math.floor(time + 1e-9))
        return "hours" not in crew or ON_DUTY[crew["hours"]](moment.weekday(), moment.hour)

    def enter_shift(self, name):
        crew, on_duty = self.crews[name], self.is_on_duty(self.crews[name], self.now)
        self.on_duty[name] = crew["size"] if on_duty else crew.get("off_hours_size", 0)
        hour = math.floor(self.now + 1e-9) + 1 if "hours" in crew else math.inf
        while hour < math.inf and self.is_on_duty(crew, hour) == on_duty:
            hour += 1
        self.shift_ends[name] = hour

    def _ranked(self, name):
        return sorted(self.crew_jobs[name], key=lambda holder: holder.row.get("priority", 1))

    def change_shift(self, name):
        self.enter_shift(name)
        for holder in self._ranked(name)[self.on_duty[name] :]:
            if holder.job == "call-out":
                holder.call_out_left = holder.job_ends - self.now
            elif holder.job == "work":
                holder.work_left = holder.job_ends - self.now
            holder.job, holder.job_ends = "waits for crew", math.inf
        self._send_crew(name)

    def _send_crew(self, name):
        if self.shift_ends[name] <= self.now + 1e-9:
            return
        waiting = [holder for holder in self._ranked(name) if holder.job == "waits for crew"]
        free = self.on_duty[name] - (len(self.crew_jobs[name]) - len(waiting))
        for holder in waiting[:free]:
            if holder.call_out_left:
                holder.job, holder.job_ends = "call-out", self.now + holder.call_out_left
            elif holder.work:
                holder.job, holder.job_ends = "work", self.now + holder.work_left
            else:
                self._begin_work(holder)

    def _ask_crew(self, holder):
        if name := holder.row.get("crew"):
            holder.job, holder.call_out_left = "waits for crew", self.crews[name]["call_out"]
            self.crew_jobs[name].append(holder)
            self._send_crew(name)
        else:
            self._begin_work(holder)

    # Jobs.

    def open_job(self, holder):
        if holder.job or any(other.work == "check" for other in holder.item.holders):
            return
        if name := holder.row.get("spare"):
            self.totals["cost"] += self.spares[name]["price"]
            self.orders[name].append(self.now + self.spares[name]["lead_time"])
            if self.spares[name]["lead_time"] == 0:
                self.orders[name].pop()
            elif self.on_hand[name]:
                self.on_hand[name] -= 1
            else:
                holder.job = "waits for spare"
                self.spare_queues[name].append(holder)
                return
        self._ask_crew(holder)

    def deliver(self, name):
        self.orders[name].pop(0)
        if self.spare_queues[name]:
            self._ask_crew(self.spare_queues[name].pop(0))
        else:
            self.on_hand[name] += 1

    def _begin_work(self, holder):
        row = holder.row
        if holder.condition == "failed" and holder.is_repaired:
            holder.work, cost = "repair", row.get("repair_cost", 0)
            length = draw_duration(self.random, row, "repair_")
            loss = row.get("repair_capacity_loss", holder.loss)
            self.broke_down |= loss == 1 > holder.loss
            holder.loss = loss
        else:
            holder.work = "planned"
            if holder.is_due:
                length, cost = self.task_of(holder)["duration"], self.task_of(holder)["cost"]
            else:
                length, cost = holder.finding["finding_duration"], holder.finding["finding_cost"]
            holder.takes_out = length > 0 and holder.loss < 1
        self.totals["cost"] += cost
        holder.job, holder.job_ends = "work", self.now + length
        self.update_blocks()

    def end_job(self, holder):
        holder.job_ends = math.inf
        if holder.job == "call-out":
            holder.call_out_left = 0
            if holder.work:
                holder.job, holder.job_ends = "work", self.now + holder.work_left
            else:
                self._begin_work(holder)
            return
        work, holder.job, holder.work, holder.takes_out = holder.work, None, None, False
        if work == "repair" and holder.row.get("age_removed", 1) < 1:
            wear = holder.wears[0]
            self.mend(holder, wear.life, wear.age * (1 - holder.row["age_removed"]))
        elif work != "check":
            self.renew_covered(holder)
        self.update_blocks()
        if work != "check" and (name := holder.row.get("crew")):
            self.crew_jobs[name].remove(holder)
            self._send_crew(name)
        for other in holder.item.holders if work == "check" else [holder]:
            if other.is_due or other.finding or (other.condition == "failed" and other.is_repaired):
                self.open_job(other)

    # Planned work.

    def call_for_replacement(self, holder):
        holder.is_due = True
        self.open_job(holder)

    def _inspect(self, mode, task):
        if mode.condition == "sound" and not mode.has_own_job and not mode.finding:
            wear = mode.wears[0]
            wear.follow(mode.lives[self.state][0], mode.item.own_share)  # Without a shared load.
            if (
                wear.last_age - wear.age <= task["pf_interval"]
                and self.random.random() < task["detection"]
            ):
                mode.finding = task
                self.open_job(mode)

    def check(self, holder, task):
        self.totals["cost"] += task["cost"]
        if task["duration"] and not holder.job and holder.item.loss < 1:
            holder.job, holder.work, holder.takes_out = "work", "check", True
            holder.job_ends = self.now + task["duration"]
            self.update_blocks()
        for mode in holder.covered:
            if task["task"] == "inspect":
                self._inspect(mode, task)
            elif mode.condition == "hidden":
                mode.condition = "failed"
                if mode.is_repaired:
                    self.open_job(mode)

    def replace_in_shutdown(self, holder, task):
        if not holder.has_own_job and not all(mode.has_own_job for mode in holder.covered):
            spare = self.spares.get(holder.row.get("spare"), {})
            self.totals["cost"] += task["cost"] + spare.get("price", 0)
            self.renew_covered(holder)
