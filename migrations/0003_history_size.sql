ALTER TABLE `events` ADD `size` integer DEFAULT 0 NOT NULL;--> statement-breakpoint
ALTER TABLE `tenants` ADD `history` integer DEFAULT 0 NOT NULL CONSTRAINT "quota_history" CHECK(history >= 0);
