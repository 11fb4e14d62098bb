#!/bin/sh
# Runs PgBouncer in transaction mode on HOST and PORT, for the server and user in the PG* variables.
set -eu
umask 077
cd "$(mktemp -d)"

quoted() { printf '%s' "$1" | sed 's/"/""/g'; }
printf '"%s" "%s"\n' "$(quoted "$PGUSER")" "$(quoted "$PGPASSWORD")" >users.txt

cat >pgbouncer.ini <<INI
[databases]
* = host=$PGHOST port=$PGPORT

[pgbouncer]
listen_addr = $HOST
listen_port = $PORT
unix_socket_dir =
auth_type = scram-sha-256
auth_file = users.txt
pool_mode = transaction
default_pool_size = 20
max_client_conn = 1000
log_connections = 0
log_disconnections = 0
INI

PATH="$PATH:/usr/sbin" exec pgbouncer pgbouncer.ini
