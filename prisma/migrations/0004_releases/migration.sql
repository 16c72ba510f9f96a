CREATE TYPE upload_state AS ENUM ('pending', 'ok', 'error');

CREATE TABLE releases (
  id           serial PRIMARY KEY,
  project_id   integer NOT NULL REFERENCES projects ON DELETE CASCADE,
  version      text NOT NULL,
  released_at  timestamptz(3),
  url          text,
  git_sha      text,
  git_ref      text,
  deploy_stage text,
  changelog    text,
  created_at   timestamptz(3) NOT NULL DEFAULT now(),
  UNIQUE (project_id, version)
);

CREATE TABLE release_commits (
  id           serial PRIMARY KEY,
  release_id   integer NOT NULL REFERENCES releases ON DELETE CASCADE,
  sha          text NOT NULL,
  repository   text,
  message      text,
  author_name  text,
  author_email text,
  committed_at timestamptz(3),
  UNIQUE (release_id, sha)
);

CREATE TABLE deploys (
  id          serial PRIMARY KEY,
  release_id  integer NOT NULL REFERENCES releases ON DELETE CASCADE,
  environment text NOT NULL,
  name        text,
  url         text,
  started_at  timestamptz(3),
  finished_at timestamptz(3) NOT NULL DEFAULT now()
);
CREATE INDEX ON deploys (release_id);

CREATE TABLE blobs (
  sha256     text PRIMARY KEY,
  touched_at timestamptz(3) NOT NULL DEFAULT now()
);

CREATE TABLE artifacts (
  id          serial PRIMARY KEY,
  project_id  integer NOT NULL REFERENCES projects ON DELETE CASCADE,
  release     text NOT NULL,
  dist        text NOT NULL DEFAULT '',
  path        text NOT NULL,
  debug_id    uuid,
  revision    integer NOT NULL,
  sha256      text NOT NULL REFERENCES blobs,
  size_bytes  integer NOT NULL,
  uploaded_at timestamptz(3) NOT NULL DEFAULT now(),
  missed_at   timestamptz(3),
  UNIQUE NULLS NOT DISTINCT (project_id, release, dist, path, debug_id)
);
CREATE INDEX ON artifacts (project_id, debug_id);
CREATE INDEX ON artifacts (project_id, revision);
CREATE INDEX ON artifacts (sha256);
CREATE INDEX ON artifacts (missed_at) WHERE missed_at IS NOT NULL;

CREATE TABLE staged_uploads (
  id         uuid PRIMARY KEY,
  project_id integer NOT NULL REFERENCES projects ON DELETE CASCADE,
  announced  jsonb NOT NULL,
  state      upload_state NOT NULL DEFAULT 'pending',
  problem    text,
  created_at timestamptz(3) NOT NULL DEFAULT now(),
  check_at   timestamptz(3) NOT NULL DEFAULT now()
);
CREATE INDEX ON staged_uploads (state, check_at);

CREATE TABLE chunks (
  uploader     text NOT NULL,
  sha1         text NOT NULL,
  sha256       text NOT NULL REFERENCES blobs,
  size_bytes   integer NOT NULL,
  is_assembled boolean NOT NULL DEFAULT false,
  uploaded_at  timestamptz(3) NOT NULL DEFAULT now(),
  PRIMARY KEY (uploader, sha1)
);
CREATE INDEX ON chunks (sha256);

CREATE TABLE bundles (
  id          text PRIMARY KEY,
  uploader    text NOT NULL,
  checksum    text NOT NULL,
  chunks      text[] NOT NULL,
  project_ids integer[] NOT NULL,
  release     text NOT NULL,
  dist        text NOT NULL,
  state       upload_state NOT NULL DEFAULT 'pending',
  problem     text,
  created_at  timestamptz(3) NOT NULL DEFAULT now()
);
CREATE INDEX ON bundles (state);
