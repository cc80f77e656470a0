// A run, and what it looked like at any moment.

// The last of the sorted entries whose time is not after this one, or -1.
export function lastAt(entries, time, timeOf) {
  let [low, high] = [0, entries.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (timeOf(entries[middle]) <= time) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}

export class Run {
  constructor(content) {
    Object.assign(this, content);
    this.frames = content.frames.map((frame) => ({
      ...frame,
      ages: atob(frame.ages),
      charges: atob(frame.charges ?? ''),
    }));
    this.paths = this.robots.map(() => []);
    this.frames.forEach((frame, index) => {
      for (const [time, robot, position, velocity, creeps] of frame.moves) {
        const path = this.paths[robot];
        if (path.length) path.at(-1).until = Math.min(path.at(-1).until, time);
        if (velocity !== null) path.push({ time, position, velocity, creeps, until: Infinity });
        this.anyCreeps ||= Boolean(creeps);
      }
      // A path ends where its robot leaves, and where the frames are thinned.
      if (!frame.runsOn || index === this.frames.length - 1) {
        for (const path of this.paths.filter((each) => each.length)) {
          path.at(-1).until = Math.min(path.at(-1).until, frame.time);
        }
      }
    });
  }

  patrols(robot, velocity) {
    const { direction, fastest } = this.robots[robot]; // An audit's guards have neither.
    return !direction || (velocity * direction > 0 && velocity * direction <= fastest);
  }

  // The best idleness at this time: since when it holds, what it is, and what to call it.
  optimumAt(time) {
    return this.optima[Math.max(lastAt(this.optima, time, (step) => step[0]), 0)];
  }

  // Whether a real base is 'released' or 'stopped' at this time.
  holdAt(robot, time) {
    const { name } = this.robots[robot];
    const holds = Object.hasOwn(this.holds, name) ? this.holds[name] : [];
    return holds[lastAt(holds, time, ([since]) => since)]?.[1];
  }

  // Where the frames are thinned, this is the last snapshot.
  at(wanted) {
    const index = Math.max(lastAt(this.frames, wanted, (frame) => frame.time), 0);
    const [frame, next] = [this.frames[index], this.frames[index + 1]];
    const time = frame.runsOn ? wanted : frame.time;
    const robots = this.paths.map((path, robot) => {
      const leg = path[lastAt(path, time, (move) => move.time)];
      const duty = frame.duties[robot];
      if (!leg || duty === 'r') return { duty };
      const position = leg.position + leg.velocity * (time - leg.time);
      const patrols = this.patrols(robot, leg.velocity);
      const carries = patrols && [frame, next].some((each) => each?.carriers.includes(robot));
      return { duty, position: this.onFence(position), patrols, carries, creeps: leg.creeps };
    });
    const thinned = Boolean(next) && !frame.runsOn;
    const miss = this.target?.miss;
    const passed = miss?.time > frame.time && miss.time <= time;
    const recent = passed ? Math.max(miss.idleness, frame.recent) : frame.recent;
    return { ...frame, time, recent, thinned, robots, ages: this.agesAt(time, frame, next) };
  }

  onFence(position) {
    return this.ring ? position - this.length * Math.floor(position / this.length) : position;
  }

  // As shares of each cell's target, or else of a period, and null where no age is too much.
  // The next frame knows of the patrols between the two.
  agesAt(time, frame, next) {
    const age = (each, cell) =>
      each.ages.charCodeAt(cell) / this.ageSteps +
      (time - each.time) / (this.limits[cell] || each.period);
    return Array.from(frame.ages, (_, cell) => {
      if (this.limits[cell] === null) return null;
      const later = next && frame.runsOn && next.ages.charCodeAt(cell) < 255
        ? age(next, cell)
        : -1;
      return Math.max(later > -1 / this.ageSteps ? later : age(frame, cell), 0);
    });
  }
}
