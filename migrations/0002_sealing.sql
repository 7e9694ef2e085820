CREATE TABLE `sealing` (
	`search` text PRIMARY KEY NOT NULL,
	`stage` integer NOT NULL,
	`above` integer NOT NULL,
	`notBefore` integer NOT NULL
);
--> statement-breakpoint
CREATE INDEX `records_keys` ON `records` (substr(`secrets`, 1, 8)) WHERE secrets IS NOT NULL;--> statement-breakpoint
CREATE INDEX `revisions_keys` ON `revisions` (substr(`secrets`, 1, 8)) WHERE secrets IS NOT NULL;--> statement-breakpoint
CREATE INDEX `idempotency_keys` ON `idempotency` (substr(`answer`, 1, 8)) WHERE answer IS NOT NULL;--> statement-breakpoint
CREATE INDEX `webhooks_keys` ON `webhooks` (substr(`secrets`, 1, 8)) WHERE secrets IS NOT NULL;