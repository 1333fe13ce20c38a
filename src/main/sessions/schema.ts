/** "BORE", in the database's header. */
export const APPLICATION_ID = 0x424f5245

/**
 * Step n takes a database from version n to n + 1. Add steps; never edit one that has been released.
 * Columns marked JSON hold the types named beside them.
 */
export const MIGRATIONS: readonly string[] = [
  `
  CREATE TABLE rigs (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    name TEXT NOT NULL,
    serial TEXT NOT NULL,
    details TEXT NOT NULL, -- JSON: the rest of Rig
    UNIQUE (name, serial)
  ) STRICT;

  CREATE TABLE sessions (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    uuid TEXT NOT NULL UNIQUE, -- the same on every machine that it is imported to
    rig_id INTEGER NOT NULL REFERENCES rigs,
    rerun_of INTEGER REFERENCES sessions ON DELETE SET NULL,
    recorded_at TEXT NOT NULL,
    duration_s REAL NOT NULL DEFAULT 0,
    operator TEXT NOT NULL,
    notes TEXT NOT NULL,
    chosen_radar TEXT,
    origin TEXT NOT NULL, -- JSON: SourceOrigin
    source_findings TEXT NOT NULL, -- JSON: Finding[]
    settings TEXT NOT NULL, -- JSON: CalibrationSettings
    reference TEXT, -- JSON: Reference, of a verify run
    truth TEXT -- JSON: Mount, of a practice run
  ) STRICT;
  CREATE INDEX sessions_by_rig ON sessions (rig_id);

  CREATE TABLE samples (
    id INTEGER PRIMARY KEY,
    session_id INTEGER NOT NULL REFERENCES sessions ON DELETE CASCADE,
    crc32 INTEGER NOT NULL,
    events BLOB NOT NULL -- see packEvents.ts
  ) STRICT;
  CREATE INDEX samples_by_session ON samples (session_id, id);

  CREATE TABLE frames (
    session_id INTEGER NOT NULL REFERENCES sessions ON DELETE CASCADE,
    elapsed_s REAL NOT NULL,
    point TEXT NOT NULL, -- JSON: HistoryPoint
    detail TEXT NOT NULL -- JSON: the rest of Frame
  ) STRICT;
  CREATE INDEX frames_by_time ON frames (session_id, elapsed_s);

  CREATE TABLE results (
    session_id INTEGER PRIMARY KEY REFERENCES sessions ON DELETE CASCADE,
    verdict TEXT NOT NULL,
    outcome TEXT,
    verification TEXT, -- JSON: Verification
    result TEXT NOT NULL, -- JSON: CalibrationResult
    plots TEXT NOT NULL, -- JSON: FitPlots
    trajectory TEXT NOT NULL -- JSON: TrajectoryPose[]
  ) STRICT;
  `,
  `
  CREATE TABLE models (
    name TEXT PRIMARY KEY,
    details TEXT NOT NULL -- JSON: the rest of Model
  ) STRICT;
  ALTER TABLE rigs ADD COLUMN model TEXT REFERENCES models;

  ALTER TABLE sessions ADD COLUMN drawing TEXT; -- JSON: Drawing
  ALTER TABLE sessions ADD COLUMN radars TEXT; -- JSON: SessionRadar[], of a run with several

  -- Here and in the samples, a radar goes by its index in sessions.radars.
  ALTER TABLE frames ADD COLUMN radar INTEGER NOT NULL DEFAULT 0;
  ALTER TABLE results RENAME TO single_results;
  CREATE TABLE results (
    session_id INTEGER NOT NULL REFERENCES sessions ON DELETE CASCADE,
    radar INTEGER NOT NULL,
    verdict TEXT NOT NULL,
    outcome TEXT,
    verification TEXT, -- JSON: Verification
    result TEXT NOT NULL, -- JSON: CalibrationResult
    plots TEXT NOT NULL, -- JSON: FitPlots
    trajectory TEXT NOT NULL, -- JSON: TrajectoryPose[]
    PRIMARY KEY (session_id, radar)
  ) STRICT;
  INSERT INTO results
    SELECT session_id, 0, verdict, outcome, verification, result, plots, trajectory FROM single_results;
  DROP TABLE single_results;
  `,
]
