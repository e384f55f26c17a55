-- A released migration never changes: add another, for both databases.
-- Times are seconds since 1970.

-- One row, written by the first start.
CREATE TABLE course (
    id INTEGER PRIMARY KEY CHECK (id = 1),
    seed INTEGER NOT NULL,
    -- Where the site was last served, for commands that print a link.
    url TEXT NOT NULL
) STRICT;

CREATE TABLE users (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    -- What the roster calls them.
    login TEXT NOT NULL UNIQUE,
    name TEXT NOT NULL,
    role TEXT NOT NULL CHECK (role IN ('student', 'instructor')),
    revoked_at INTEGER
) STRICT;

CREATE TABLE credentials (
    hash TEXT PRIMARY KEY,
    kind TEXT NOT NULL CHECK (kind IN ('link', 'session', 'token')),
    user_id INTEGER NOT NULL REFERENCES users,
    expires_at INTEGER
) STRICT;
CREATE INDEX credentials_by_user ON credentials (user_id);

CREATE TABLE problems (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    name TEXT NOT NULL UNIQUE,
    title TEXT NOT NULL,
    origin TEXT NOT NULL CHECK (origin IN ('challenge', 'folder')),
    -- The hash of the list of its files.
    revision TEXT NOT NULL,
    access TEXT NOT NULL DEFAULT 'open' CHECK (access IN ('open', 'closed', 'hidden')),
    deadline INTEGER
) STRICT;

-- Files by the hash of their content, in parts.
CREATE TABLE files (
    hash TEXT NOT NULL,
    part INTEGER NOT NULL,
    content BLOB NOT NULL,
    PRIMARY KEY (hash, part)
) STRICT;

CREATE TABLE extensions (
    user_id INTEGER NOT NULL REFERENCES users,
    problem_id INTEGER NOT NULL REFERENCES problems,
    deadline INTEGER NOT NULL,
    PRIMARY KEY (user_id, problem_id)
) STRICT;

CREATE TABLE submissions (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    user_id INTEGER NOT NULL REFERENCES users,
    problem_id INTEGER NOT NULL REFERENCES problems,
    filename TEXT NOT NULL,
    submitted_at INTEGER NOT NULL,
    -- Each regrade starts another round. The next three columns are about the latest.
    round INTEGER NOT NULL DEFAULT 1,
    status TEXT NOT NULL DEFAULT 'queued' CHECK (status IN ('queued', 'running', 'done')),
    attempts INTEGER NOT NULL DEFAULT 0,
    progress TEXT,
    -- The latest round that has a result.
    graded_round INTEGER
) STRICT;
CREATE INDEX submissions_by_user ON submissions (user_id, submitted_at);
CREATE INDEX submissions_by_problem ON submissions (problem_id);
CREATE INDEX submissions_waiting ON submissions (user_id) WHERE status <> 'done';

CREATE TABLE sources (
    submission_id INTEGER PRIMARY KEY REFERENCES submissions,
    content BLOB NOT NULL
) STRICT;

-- Rows are added and never changed.
CREATE TABLE results (
    submission_id INTEGER NOT NULL REFERENCES submissions,
    round INTEGER NOT NULL,
    graded_at INTEGER NOT NULL,
    verdict TEXT NOT NULL,
    score REAL NOT NULL,
    max_score REAL NOT NULL,
    -- One result of the JSON report, secret tests' data included.
    report TEXT NOT NULL,
    PRIMARY KEY (submission_id, round)
) STRICT;
