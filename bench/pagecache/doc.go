// Package pagecache counts the pages of a file that a call reads from the disk.
package pagecache
