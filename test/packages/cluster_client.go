// Sends statements to a dqlite cluster on one connection, with no transaction but those it is given.
// Usage: cluster_client ADDRESS,... (exec SQL | query SQL)...
package main

import (
	"context"
	"database/sql"
	"fmt"
	"log"
	"os"
	"strings"
	"time"

	"github.com/canonical/go-dqlite/client"
	"github.com/canonical/go-dqlite/driver"
)

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

func main() {
	ctx, cancel := context.WithTimeout(context.Background(), time.Minute)
	defer cancel()

	var nodes []client.NodeInfo
	for _, address := range strings.Split(os.Args[1], ",") {
		nodes = append(nodes, client.NodeInfo{Address: address})
	}
	store := client.NewInmemNodeStore()
	check(store.Set(ctx, nodes))
	dqlite, err := driver.New(store)
	check(err)
	sql.Register("dqlite", dqlite)
	db, err := sql.Open("dqlite", "blog")
	check(err)
	connection, err := db.Conn(ctx)
	check(err)

	for i := 2; i+1 < len(os.Args); i += 2 {
		if os.Args[i] == "exec" {
			_, err := connection.ExecContext(ctx, os.Args[i+1])
			check(err)
			continue
		}
		var value string
		check(connection.QueryRowContext(ctx, os.Args[i+1]).Scan(&value))
		fmt.Println(value)
	}
}
