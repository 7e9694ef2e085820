ALTER TABLE `records` ADD `placement` text;--> statement-breakpoint
ALTER TABLE `records` ADD `outcome` text;