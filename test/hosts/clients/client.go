// Each argument is "PORT HOST ROOT". Prints "ok" or the error for each.
package main

import (
	"crypto/tls"
	"crypto/x509"
	"fmt"
	"os"
	"strings"
)

func main() {
	for _, target := range os.Args[1:] {
		words := strings.SplitN(target, " ", 3)
		root, _ := os.ReadFile(words[2])
		roots := x509.NewCertPool()
		roots.AppendCertsFromPEM(root)
		connection, err := tls.Dial("tcp", "127.0.0.1:"+words[0], &tls.Config{RootCAs: roots, ServerName: words[1]})
		if err != nil {
			fmt.Printf("%q\n", err)
			continue
		}
		connection.Close()
		fmt.Println("ok")
	}
}
