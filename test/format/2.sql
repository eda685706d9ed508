-- What format 2 can hold and format 1 cannot. It runs after write.sql.
CREATE TABLE devices(id INTEGER PRIMARY KEY, serial TEXT UNIQUE);
CREATE TABLE readings(device INT REFERENCES devices ON DELETE SET NULL, value REAL);
CREATE TABLE orders(id INTEGER PRIMARY KEY, status TEXT);
INSERT INTO devices VALUES (1, 'one'), (2, 'two'), (9, 'nine');
INSERT INTO readings VALUES (1, 0.1), (9, 0.1 + 0.2);
INSERT INTO orders VALUES (1, 'paid'), (2, 'sent');

SELECT tombstone_enable('devices', '{"strategy": "trash", "reuse_keys": false}');
SELECT tombstone_enable('orders', '{"column": "status", "deleted": "void"}');

DELETE FROM devices WHERE id = 9;
REPLACE INTO devices VALUES (3, 'two');
SELECT tombstone_delete('orders', 2);
