CREATE TABLE `claims` (
	`tenant` text NOT NULL,
	`space` text NOT NULL,
	`position` text NOT NULL,
	`owner` text NOT NULL,
	`source` text NOT NULL,
	`at` text NOT NULL,
	`value` text NOT NULL,
	`pool` text,
	PRIMARY KEY(`tenant`, `space`, `position`, `owner`, `source`)
);
--> statement-breakpoint
CREATE INDEX `claims_pools` ON `claims` (`tenant`,`pool`,`position`) WHERE pool IS NOT NULL;--> statement-breakpoint
CREATE TABLE `pools` (
	`tenant` text NOT NULL,
	`name` text NOT NULL,
	`kind` text NOT NULL,
	`extent` text NOT NULL,
	`createdAt` integer NOT NULL,
	PRIMARY KEY(`tenant`, `name`)
);
--> statement-breakpoint
CREATE TABLE `reservations` (
	`tenant` text NOT NULL,
	`id` text NOT NULL,
	`pool` text NOT NULL,
	`kind` text NOT NULL,
	`scope` text NOT NULL,
	`holder` text NOT NULL,
	`value` text NOT NULL,
	`createdAt` integer NOT NULL,
	`expiresAt` integer,
	PRIMARY KEY(`tenant`, `id`)
);
--> statement-breakpoint
CREATE UNIQUE INDEX `reservations_holders` ON `reservations` (`tenant`,`holder`,`pool`,`scope`);--> statement-breakpoint
CREATE INDEX `reservations_expiry` ON `reservations` (`tenant`,`expiresAt`) WHERE expiresAt IS NOT NULL;--> statement-breakpoint
CREATE TABLE `run_ends` (
	`tenant` text NOT NULL,
	`space` text NOT NULL,
	`position` text NOT NULL,
	PRIMARY KEY(`tenant`, `space`, `position`)
);
--> statement-breakpoint
CREATE TABLE `events` (
	`tenant` text NOT NULL,
	`sequence` integer NOT NULL,
	`type` text NOT NULL,
	`intent` text NOT NULL,
	`compound` integer NOT NULL,
	`at` integer NOT NULL,
	`actor` text NOT NULL,
	`actorId` text NOT NULL,
	`commitId` text NOT NULL,
	`detail` text,
	PRIMARY KEY(`tenant`, `sequence`)
);
--> statement-breakpoint
CREATE INDEX `events_intents` ON `events` (`tenant`,`intent`,`sequence`);--> statement-breakpoint
CREATE TABLE `records` (
	`tenant` text NOT NULL,
	`key` text NOT NULL,
	`intent` text NOT NULL,
	`sequence` integer NOT NULL,
	`size` integer NOT NULL,
	`rank` integer NOT NULL,
	`element` text,
	`version` integer NOT NULL,
	`configured` integer NOT NULL,
	`touched` integer NOT NULL,
	`modifiedAt` integer NOT NULL,
	`kind` text,
	`revision` integer,
	`customer` text,
	`label` text,
	`status` text,
	`statusAt` integer,
	`reported` integer,
	`body` text NOT NULL,
	`assigned` text,
	`secrets` text,
	`holds` text,
	`report` text,
	PRIMARY KEY(`tenant`, `key`)
);
--> statement-breakpoint
CREATE INDEX `records_heads` ON `records` (`tenant`,`kind`,`key`) WHERE kind IS NOT NULL;--> statement-breakpoint
CREATE INDEX `records_elements` ON `records` (`tenant`,`element`,`key`) WHERE element IS NOT NULL;--> statement-breakpoint
CREATE INDEX `records_customers` ON `records` (`tenant`,`customer`,`key`) WHERE customer IS NOT NULL;--> statement-breakpoint
CREATE TABLE `refs` (
	`tenant` text NOT NULL,
	`target` text NOT NULL,
	`cut` text NOT NULL,
	`source` text NOT NULL,
	`at` text NOT NULL,
	`version` integer NOT NULL,
	PRIMARY KEY(`tenant`, `target`, `cut`, `source`)
);
--> statement-breakpoint
CREATE TABLE `revisions` (
	`tenant` text NOT NULL,
	`key` text NOT NULL,
	`intent` text NOT NULL,
	`sequence` integer NOT NULL,
	`size` integer NOT NULL,
	`rank` integer NOT NULL,
	`element` text,
	`until` integer NOT NULL,
	`body` text NOT NULL,
	`assigned` text,
	`secrets` text,
	PRIMARY KEY(`tenant`, `until`, `key`)
);
--> statement-breakpoint
CREATE INDEX `revisions_intents` ON `revisions` (`tenant`,`intent`,`until`);--> statement-breakpoint
CREATE TABLE `guard` (
	`stale` integer,
	`refused` integer,
	`full` integer,
	CONSTRAINT "guard_stale" CHECK(stale IS NULL),
	CONSTRAINT "guard_refused" CHECK(refused IS NULL),
	CONSTRAINT "guard_full" CHECK("full" IS NULL)
);
--> statement-breakpoint
CREATE TABLE `idempotency` (
	`tenant` text NOT NULL,
	`key` text NOT NULL,
	`fingerprint` text NOT NULL,
	`request` text NOT NULL,
	`applied` integer DEFAULT 0 NOT NULL,
	`answer` text,
	`startedAt` integer NOT NULL,
	PRIMARY KEY(`tenant`, `key`)
);
--> statement-breakpoint
CREATE INDEX `idempotency_age` ON `idempotency` (`startedAt`);--> statement-breakpoint
CREATE TABLE `tenants` (
	`id` text PRIMARY KEY NOT NULL,
	`name` text NOT NULL,
	`asn` integer NOT NULL,
	`foreignData` text NOT NULL,
	`state` text NOT NULL,
	`quotas` text NOT NULL,
	`createdAt` integer NOT NULL,
	`expiresAt` integer,
	`sequence` integer DEFAULT 0 NOT NULL,
	`configured` integer DEFAULT 0 NOT NULL,
	`modifiedAt` integer NOT NULL,
	`pruned` integer DEFAULT 0 NOT NULL,
	`pruneAt` integer NOT NULL,
	`intents` integer DEFAULT 0 NOT NULL,
	`bytes` integer DEFAULT 0 NOT NULL,
	`reservations` integer DEFAULT 0 NOT NULL,
	CONSTRAINT "quota_intents" CHECK(intents >= 0),
	CONSTRAINT "quota_bytes" CHECK(bytes >= 0),
	CONSTRAINT "quota_reservations" CHECK(reservations >= 0)
);
--> statement-breakpoint
CREATE INDEX `tenants_expiry` ON `tenants` (`expiresAt`) WHERE expiresAt IS NOT NULL;--> statement-breakpoint
CREATE INDEX `tenants_pruning` ON `tenants` (`pruneAt`);--> statement-breakpoint
CREATE TABLE `tokens` (
	`tenant` text NOT NULL,
	`id` text NOT NULL,
	`hash` text NOT NULL,
	`name` text NOT NULL,
	`role` text NOT NULL,
	`createdAt` integer NOT NULL,
	`expiresAt` integer,
	PRIMARY KEY(`tenant`, `id`)
);
--> statement-breakpoint
CREATE UNIQUE INDEX `tokens_hash` ON `tokens` (`hash`);--> statement-breakpoint
CREATE TABLE `attempts` (
	`tenant` text NOT NULL,
	`webhook` text NOT NULL,
	`number` integer NOT NULL,
	`sequence` integer,
	`type` text NOT NULL,
	`at` integer NOT NULL,
	`milliseconds` integer NOT NULL,
	`status` integer,
	`error` text,
	`reply` text,
	PRIMARY KEY(`tenant`, `webhook`, `number`)
);
--> statement-breakpoint
CREATE TABLE `webhooks` (
	`tenant` text NOT NULL,
	`id` text NOT NULL,
	`url` text NOT NULL,
	`filter` text NOT NULL,
	`secrets` text NOT NULL,
	`state` text NOT NULL,
	`cursor` integer NOT NULL,
	`epoch` integer DEFAULT 0 NOT NULL,
	`lease` text,
	`leasedUntil` integer DEFAULT 0 NOT NULL,
	`failures` integer DEFAULT 0 NOT NULL,
	`failingSince` integer,
	`retryAt` integer DEFAULT 0 NOT NULL,
	`createdAt` integer NOT NULL,
	PRIMARY KEY(`tenant`, `id`)
);
--> statement-breakpoint
CREATE INDEX `webhooks_due` ON `webhooks` (`state`,`retryAt`);