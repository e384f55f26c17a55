-- A released migration never changes: add another, for both databases.
-- Times are seconds since 1970.

-- One row, written by the first start.
CREATE TABLE course (
    id BIGINT PRIMARY KEY CHECK (id = 1),
    seed BIGINT NOT NULL,
    -- Where the site was last served, for commands that print a link.
    url TEXT NOT NULL
);

CREATE TABLE users (
    id BIGINT GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    -- What the roster calls them.
    login TEXT NOT NULL UNIQUE,
    name TEXT NOT NULL,
    role TEXT NOT NULL CHECK (role IN ('student', 'instructor')),
    revoked_at BIGINT
);

CREATE TABLE credentials (
    hash TEXT PRIMARY KEY,
    kind TEXT NOT NULL CHECK (kind IN ('link', 'session', 'token')),
    user_id BIGINT NOT NULL REFERENCES users,
    expires_at BIGINT
);
CREATE INDEX credentials_by_user ON credentials (user_id);

CREATE TABLE problems (
    id BIGINT GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    name TEXT NOT NULL UNIQUE,
    title TEXT NOT NULL,
    origin TEXT NOT NULL CHECK (origin IN ('challenge', 'folder')),
    -- The hash of the list of its files.
    revision TEXT NOT NULL,
    access TEXT NOT NULL DEFAULT 'open' CHECK (access IN ('open', 'closed', 'hidden')),
    deadline BIGINT
);

-- Files by the hash of their content, in parts.
CREATE TABLE files (
    hash TEXT NOT NULL,
    part BIGINT NOT NULL,
    content BYTEA NOT NULL,
    PRIMARY KEY (hash, part)
);

CREATE TABLE extensions (
    user_id BIGINT NOT NULL REFERENCES users,
    problem_id BIGINT NOT NULL REFERENCES problems,
    deadline BIGINT NOT NULL,
    PRIMARY KEY (user_id, problem_id)
);

CREATE TABLE submissions (
    id BIGINT GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    user_id BIGINT NOT NULL REFERENCES users,
    problem_id BIGINT NOT NULL REFERENCES problems,
    filename TEXT NOT NULL,
    submitted_at BIGINT NOT NULL,
    -- Each regrade starts another round. The next three columns are about the latest.
    round BIGINT NOT NULL DEFAULT 1,
    status TEXT NOT NULL DEFAULT 'queued' CHECK (status IN ('queued', 'running', 'done')),
    attempts BIGINT NOT NULL DEFAULT 0,
    progress TEXT,
    -- The latest round that has a result.
    graded_round BIGINT
);
CREATE INDEX submissions_by_user ON submissions (user_id, submitted_at);
CREATE INDEX submissions_by_problem ON submissions (problem_id);
CREATE INDEX submissions_waiting ON submissions (user_id) WHERE status <> 'done';

CREATE TABLE sources (
    submission_id BIGINT PRIMARY KEY REFERENCES submissions,
    content BYTEA NOT NULL
);

-- Rows are added and never changed.
CREATE TABLE results (
    submission_id BIGINT NOT NULL REFERENCES submissions,
    round BIGINT NOT NULL,
    graded_at BIGINT NOT NULL,
    verdict TEXT NOT NULL,
    score DOUBLE PRECISION NOT NULL,
    max_score DOUBLE PRECISION NOT NULL,
    -- One result of the JSON report, secret tests' data included.
    report TEXT NOT NULL,
    PRIMARY KEY (submission_id, round)
);
