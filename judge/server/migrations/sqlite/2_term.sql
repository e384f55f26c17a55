-- Assignments, uploads, hardening, assistants and sign-in through a provider.
-- A column that begins with is_ or needs_ holds 0 or 1.

-- The settings of an OpenID Connect provider, as JSON.
ALTER TABLE course ADD COLUMN provider TEXT;

-- SQLite cannot change a constraint, so the column is made anew.
ALTER TABLE users ADD COLUMN new_role TEXT NOT NULL DEFAULT 'student'
    CHECK (new_role IN ('student', 'assistant', 'instructor'));
UPDATE users SET new_role = role;
ALTER TABLE users DROP COLUMN role;
ALTER TABLE users RENAME COLUMN new_role TO role;
ALTER TABLE users ADD COLUMN dropped_at INTEGER;
-- What the provider calls them, if that is not their ID.
ALTER TABLE users ADD COLUMN sign_in_name TEXT;

CREATE TABLE assignments (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    name TEXT NOT NULL UNIQUE,
    opens_at INTEGER,
    due_at INTEGER,
    closes_at INTEGER,
    -- A period such as `15 minutes`, or empty.
    grace TEXT NOT NULL,
    percent REAL NOT NULL,
    percent_a_day REAL NOT NULL,
    attempts TEXT NOT NULL CHECK (attempts IN ('best', 'latest'))
) STRICT;

CREATE TABLE assignment_extensions (
    user_id INTEGER NOT NULL REFERENCES users,
    assignment_id INTEGER NOT NULL REFERENCES assignments,
    -- A date or a period.
    extension TEXT NOT NULL,
    PRIMARY KEY (user_id, assignment_id)
) STRICT;

CREATE TABLE overrides (
    user_id INTEGER NOT NULL REFERENCES users,
    assignment_id INTEGER NOT NULL REFERENCES assignments,
    -- 0 for the assignment's total.
    problem_id INTEGER NOT NULL,
    grade REAL,
    added REAL,
    comment TEXT,
    PRIMARY KEY (user_id, assignment_id, problem_id)
) STRICT;

ALTER TABLE problems ADD COLUMN assignment_id INTEGER REFERENCES assignments;
ALTER TABLE problems ADD COLUMN points REAL;
ALTER TABLE problems ADD COLUMN removed_at INTEGER;
-- The revision before any hardening, and the one that --problem last gave.
ALTER TABLE problems ADD COLUMN base_revision TEXT NOT NULL DEFAULT '';
ALTER TABLE problems ADD COLUMN given_revision TEXT;
UPDATE problems
SET base_revision = revision, given_revision = CASE WHEN origin = 'folder' THEN revision END;
-- What an instructor has set. The first is a JSON object, and the second lists the hashes of inputs.
ALTER TABLE problems ADD COLUMN settings TEXT NOT NULL DEFAULT '{}';
ALTER TABLE problems ADD COLUMN samples TEXT NOT NULL DEFAULT '[]';
ALTER TABLE problems ADD COLUMN own_title TEXT;
ALTER TABLE problems ADD COLUMN statement TEXT;
-- It grows with each change to the samples, the statement or its pictures.
ALTER TABLE problems ADD COLUMN edition INTEGER NOT NULL DEFAULT 0;

CREATE TABLE attachments (
    problem_id INTEGER NOT NULL REFERENCES problems,
    name TEXT NOT NULL,
    hash TEXT NOT NULL,
    PRIMARY KEY (problem_id, name)
) STRICT;

-- A submission's files, each in parts.
CREATE TABLE submission_files (
    submission_id INTEGER NOT NULL REFERENCES submissions,
    number INTEGER NOT NULL,
    part INTEGER NOT NULL,
    name TEXT NOT NULL,
    content BLOB NOT NULL,
    PRIMARY KEY (submission_id, number, part)
) STRICT;
INSERT INTO submission_files
SELECT id, 0, 0, filename, content FROM sources JOIN submissions ON id = submission_id;
DROP TABLE sources;

-- A parked submission has no job. It gets one when another of its author's has been graded.
ALTER TABLE submissions ADD COLUMN is_parked INTEGER NOT NULL DEFAULT 0;
CREATE INDEX submissions_by_user_and_problem ON submissions (user_id, problem_id, id);
CREATE INDEX latest_submissions_by_user ON submissions (user_id, id);
DROP INDEX submissions_by_problem;
CREATE INDEX submissions_by_problem ON submissions (problem_id, id);
CREATE INDEX submissions_waiting_by_problem ON submissions (problem_id) WHERE status <> 'done';

-- Stands for the revision and the settings that it was graded with.
ALTER TABLE results ADD COLUMN version TEXT NOT NULL DEFAULT '';
ALTER TABLE results ADD COLUMN needs_review INTEGER NOT NULL DEFAULT 0;
UPDATE results SET version =
    (SELECT revision FROM submissions s JOIN problems p ON p.id = problem_id WHERE s.id = submission_id);

-- A summary of one user's submissions to one problem, so that no page has to read them all.
-- Missing rows are made when the database is opened.
CREATE TABLE standings (
    user_id INTEGER NOT NULL REFERENCES users,
    problem_id INTEGER NOT NULL REFERENCES problems,
    submissions INTEGER NOT NULL,
    waiting INTEGER NOT NULL,
    judge_errors INTEGER NOT NULL,
    -- The version of all its results. It is empty if they differ, and NULL if there are none.
    version TEXT,
    -- The submission that a person should look at.
    to_review INTEGER,
    -- The submissions that could count, as JSON.
    candidates TEXT NOT NULL,
    -- How often it has been written.
    edition INTEGER NOT NULL,
    PRIMARY KEY (user_id, problem_id)
) STRICT;
CREATE INDEX standings_by_problem ON standings (problem_id, version, submissions, judge_errors, edition);
CREATE INDEX standings_to_review ON standings (problem_id, to_review) WHERE to_review IS NOT NULL;

-- The limit that was first inferred for files that state none, so that every worker uses the same.
-- As in `results`, a version stands for the files and the settings.
CREATE TABLE time_limits (
    version TEXT PRIMARY KEY,
    milliseconds INTEGER NOT NULL
) STRICT;

-- The processes that grade.
CREATE TABLE graders (
    name TEXT PRIMARY KEY,
    slots INTEGER NOT NULL,
    seen_at INTEGER NOT NULL
) STRICT;

-- Work on a whole problem, and what came of it.
CREATE TABLE reports (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    problem_id INTEGER NOT NULL REFERENCES problems,
    kind TEXT NOT NULL CHECK (kind IN ('replace', 'verify', 'harden')),
    revision TEXT NOT NULL,
    settings TEXT NOT NULL,
    -- This and `result` are JSON.
    request TEXT NOT NULL,
    requested_at INTEGER NOT NULL,
    status TEXT NOT NULL DEFAULT 'queued' CHECK (status IN ('queued', 'running', 'done')),
    attempts INTEGER NOT NULL DEFAULT 0,
    result TEXT,
    error TEXT,
    -- Of a hardening: the problem with its new tests, and the scores that those change, as JSON.
    new_revision TEXT,
    changes TEXT,
    adopted_at INTEGER
) STRICT;
CREATE INDEX reports_by_problem ON reports (problem_id, kind, id);

-- A submission's result on tests that may be adopted.
CREATE TABLE trials (
    report_id INTEGER NOT NULL REFERENCES reports,
    submission_id INTEGER NOT NULL REFERENCES submissions,
    attempts INTEGER NOT NULL DEFAULT 0,
    -- The round whose result it has taken the place of.
    old_round INTEGER,
    verdict TEXT,
    score REAL,
    max_score REAL,
    needs_review INTEGER,
    -- The test that it fails, in words.
    reason TEXT,
    report TEXT,
    PRIMARY KEY (report_id, submission_id)
) STRICT;
CREATE INDEX trials_waiting ON trials (report_id) WHERE verdict IS NULL;
