CREATE TYPE issue_status AS ENUM ('unresolved', 'resolved', 'ignored');
CREATE TYPE level AS ENUM ('debug', 'info', 'warning', 'error', 'fatal');

CREATE TABLE issues (
  id               serial PRIMARY KEY,
  project_id       integer NOT NULL REFERENCES projects ON DELETE CASCADE,
  title            text NOT NULL,
  culprit          text NOT NULL,
  level            level NOT NULL,
  platform         text NOT NULL,
  status           issue_status NOT NULL DEFAULT 'unresolved',
  count            bigint NOT NULL DEFAULT 0,
  user_count       integer NOT NULL DEFAULT 0,
  first_seen       timestamptz(3) NOT NULL,
  last_seen        timestamptz(3) NOT NULL,
  first_release    text,
  last_release     text,
  last_received_at timestamptz(3) NOT NULL,
  resolved_at      timestamptz(3),
  regressed_at     timestamptz(3)
);
CREATE INDEX ON issues (project_id, last_seen, id);

CREATE TABLE fingerprints (
  project_id integer NOT NULL,
  hash       uuid NOT NULL,
  version    smallint NOT NULL,
  issue_id   integer NOT NULL REFERENCES issues ON DELETE CASCADE,
  PRIMARY KEY (project_id, hash)
);
CREATE INDEX ON fingerprints (issue_id);

CREATE TABLE issue_users (
  issue_id  integer NOT NULL REFERENCES issues ON DELETE CASCADE,
  user_hash bigint NOT NULL,
  count     bigint NOT NULL,
  PRIMARY KEY (issue_id, user_hash)
);

CREATE TABLE issue_hours (
  issue_id integer NOT NULL REFERENCES issues ON DELETE CASCADE,
  hour     timestamptz(3) NOT NULL,
  count    bigint NOT NULL,
  PRIMARY KEY (issue_id, hour)
);

CREATE TABLE event_ids (
  project_id  integer NOT NULL,
  event_id    uuid NOT NULL,
  received_at timestamptz(3) NOT NULL,
  PRIMARY KEY (project_id, event_id)
);

CREATE TABLE events (
  project_id  integer NOT NULL,
  event_id    uuid NOT NULL,
  received_at timestamptz(3) NOT NULL,
  timestamp   timestamptz(3) NOT NULL,
  issue_id    integer NOT NULL,
  fingerprint uuid NOT NULL,
  user_hash   bigint,
  environment text NOT NULL,
  release     text,
  trace_id    text,
  body        text NOT NULL,
  PRIMARY KEY (project_id, event_id, received_at)
) PARTITION BY RANGE (received_at);
CREATE INDEX ON events (issue_id, timestamp);
CREATE INDEX ON events (project_id, trace_id) WHERE trace_id IS NOT NULL;

-- lz4 is several times as fast as the default compression, but not every build of Postgres has it.
DO $$ BEGIN
  ALTER TABLE events ALTER body SET COMPRESSION lz4;
EXCEPTION WHEN feature_not_supported THEN NULL;
END $$;
