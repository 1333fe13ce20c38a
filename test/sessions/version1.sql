-- A dump of a database that schema version 1 wrote. It must stay as it is, and every later version must open it.
PRAGMA application_id = 1112494661;
PRAGMA user_version = 1;
PRAGMA foreign_keys = OFF;
BEGIN TRANSACTION;
CREATE TABLE frames (
    session_id INTEGER NOT NULL REFERENCES sessions ON DELETE CASCADE,
    elapsed_s REAL NOT NULL,
    point TEXT NOT NULL, -- JSON: HistoryPoint
    detail TEXT NOT NULL -- JSON: the rest of Frame
  ) STRICT;
INSERT INTO "frames" VALUES(1,0.0,'{"elapsedS":0,"started":false,"estimate":{"rotation":{"xyzw":[0,0,0,1],"sigmaDeg":[100,100,100],"status":["unobservable","unobservable","unobservable"]},"translation":{"m":[0,0,0.1],"sigmaM":[0.5024937810560445,0.5024937810560445,0.0049997524936265594],"status":["unobservable","unobservable","given"]},"timeOffset":{"s":0,"sigmaS":0.3,"status":"unobservable"}},"verdict":"incomplete","pose":null}','{"findings":[{"code":"too-little-data","severity":"warning","message":"There are too few usable scans alongside the IMU for a fit: it takes some seconds of motion, with three or more static targets in each scan. Record for longer, facing walls or other fixed objects."},{"code":"needs-motion","severity":"warning","message":"This motion says nothing about rotation about x, rotation about y and rotation about z. Move the rig briskly back and forth, from side to side, and up and down."},{"code":"needs-motion","severity":"warning","message":"This motion says nothing about lever arm x and lever arm y. Turn the rig briskly to and fro about two or three different axes."},{"code":"needs-motion","severity":"warning","message":"This motion says nothing about time offset. Start, stop and change direction sharply."}],"scan":{"points":[[1,2,3,-0.5,0]],"total":1,"velocityRadarMps":null},"up":null}');
CREATE TABLE results (
    session_id INTEGER PRIMARY KEY REFERENCES sessions ON DELETE CASCADE,
    verdict TEXT NOT NULL,
    outcome TEXT,
    verification TEXT, -- JSON: Verification
    result TEXT NOT NULL, -- JSON: CalibrationResult
    plots TEXT NOT NULL, -- JSON: FitPlots
    trajectory TEXT NOT NULL -- JSON: TrajectoryPose[]
  ) STRICT;
INSERT INTO "results" VALUES(1,'incomplete',NULL,NULL,'{"verdict":"incomplete","rotation":{"xyzw":[0,0,0,1],"sigmaDeg":[100,100,100],"status":["unobservable","unobservable","unobservable"]},"translation":{"m":[0,0,0.1],"sigmaM":[0.5024937810560445,0.5024937810560445,0.0049997524936265594],"status":["unobservable","unobservable","given"]},"timeOffset":{"s":0,"sigmaS":0.3,"status":"unobservable"},"findings":[{"code":"few-points","severity":"warning","message":"A scan has only about 1 points, so calibrating takes longer. Face walls, furniture or parked cars within a few metres, or lower the detection threshold."},{"code":"no-motion","severity":"warning","message":"The rig does not move, so nothing can be known about the mount. Record while you move it back and forth and turn it about every axis."},{"code":"needs-motion","severity":"warning","message":"This motion says nothing about rotation about x, rotation about y and rotation about z. Move the rig briskly back and forth, from side to side, and up and down."},{"code":"needs-motion","severity":"warning","message":"This motion says nothing about lever arm x and lever arm y. Turn the rig briskly to and fro about two or three different axes."},{"code":"needs-motion","severity":"warning","message":"This motion says nothing about time offset. Start, stop and change direction sharply."}],"tolerances":{"rotationDeg":2,"translationM":0.03,"timeOffsetS":0.01},"covariance":[3.046174197867086,0,0,0,0,0,0,0,3.046174197867086,0,0,0,0,0,0,0,3.046174197867086,0,0,0,0,0,0,0,0.25249999999999995,0,0,0,0,0,0,0,0.25249999999999995,0,0,0,0,0,0,0,0.000024997524997524998,0,0,0,0,0,0,0,0.08999999999999998],"biases":null,"noise":null,"data":{"durationS":0,"imuSamples":1,"scans":1,"points":1,"inlierFraction":0}}','{"residuals":[],"histogram":{"binWidthMps":0.01,"firstCentreMps":0,"counts":[]},"timing":[]}','[]');
CREATE TABLE rigs (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    name TEXT NOT NULL,
    serial TEXT NOT NULL,
    details TEXT NOT NULL, -- JSON: the rest of Rig
    UNIQUE (name, serial)
  ) STRICT;
INSERT INTO "rigs" VALUES(1,'Bench','A-1','{"platform":"handheld","tolerances":{"rotationDeg":2,"translationM":0.03,"timeOffsetS":0.01}}');
CREATE TABLE samples (
    id INTEGER PRIMARY KEY,
    session_id INTEGER NOT NULL REFERENCES sessions ON DELETE CASCADE,
    crc32 INTEGER NOT NULL,
    events BLOB NOT NULL -- see packEvents.ts
  ) STRICT;
INSERT INTO "samples" VALUES(1,1,1639464910,X'FFFFFFFF000000000000F83F9A9999999999B93F9A9999999999C93F333333333333D33F000000000000000000000000000000001F85EB51B89E234001000000000000000000F43F0000803F0000004000004040000000BF00004041');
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
INSERT INTO "sessions" VALUES(1,'34b8c58b-e7d5-4428-b89d-5c7afb07f701',1,NULL,'2026-01-02T03:04:05.000Z',0.0,'Operator','Über
"notes"',NULL,'{"kind":"live","format":"test","location":"bench","simulated":false,"imu":null,"radar":null}','[]','{"given":{"zM":0.1}}',NULL,NULL);
CREATE INDEX sessions_by_rig ON sessions (rig_id);
CREATE INDEX samples_by_session ON samples (session_id, id);
CREATE INDEX frames_by_time ON frames (session_id, elapsed_s);
COMMIT;
