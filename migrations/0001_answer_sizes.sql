ALTER TABLE `idempotency` ADD `size` integer DEFAULT 0 NOT NULL;--> statement-breakpoint
ALTER TABLE `tenants` ADD `answerBytes` integer DEFAULT 0 NOT NULL;