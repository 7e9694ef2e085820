DROP INDEX `records_customers`;--> statement-breakpoint
CREATE INDEX `records_customer_keys` ON `records` (`tenant`,lower(trim(customer)),`key`) WHERE customer IS NOT NULL;--> statement-breakpoint
ALTER TABLE `tokens` ADD `customer` text;--> statement-breakpoint
ALTER TABLE `webhooks` ADD `partner` text;--> statement-breakpoint
CREATE INDEX `webhooks_partners` ON `webhooks` (`tenant`,`partner`,`id`);