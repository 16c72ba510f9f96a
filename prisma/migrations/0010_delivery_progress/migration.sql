ALTER TABLE deliveries
  ADD COLUMN leased_until       timestamptz(3),
  ADD COLUMN settled_recipients jsonb NOT NULL DEFAULT '[]';
