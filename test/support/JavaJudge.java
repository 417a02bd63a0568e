import java.io.*;
import java.nio.charset.StandardCharsets;
import java.security.*;
import java.security.cert.Certificate;
import java.util.*;
import javax.net.ssl.*;

/** Answers each line of input, whose words are split by tabs, with a line of base64. One JVM serves a whole test file. */
public class JavaJudge {
  public static void main(String[] unused) throws Exception {
    var input = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
    var answers = System.out;
    for (String line; (line = input.readLine()) != null; ) {
      var words = line.split("\t", -1);
      var output = new ByteArrayOutputStream();
      System.setOut(new PrintStream(output, true, StandardCharsets.UTF_8));
      System.setErr(System.out);
      try {
        run(words[0], Arrays.copyOfRange(words, 1, words.length));
      } catch (Exception error) {
        System.out.print("FAILED " + error);
      }
      answers.println(Base64.getEncoder().encodeToString(output.toByteArray()));
    }
  }

  static void run(String command, String[] words) throws Exception {
    switch (command) {
      // With -debug, keytool throws where it would exit.
      case "keytool" -> sun.security.tools.keytool.Main.main(words);
      case "entries" -> entries(words);
      case "rekey" -> rekey(words[0], words[1].toCharArray(), words[2], words[3].toCharArray());
      case "connect" -> connect(words[0], words[1], words[2].toCharArray(), Integer.parseInt(words[3]));
      default -> throw new IllegalArgumentException(command);
    }
  }

  /** FILE PASSPHRASE [KEY'S PASSPHRASE]: each entry's alias, date, key and certificates. */
  static void entries(String[] words) throws Exception {
    var store = KeyStore.getInstance(new File(words[0]), words[1].toCharArray());
    var hex = HexFormat.of();
    for (var alias : Collections.list(store.aliases())) {
      var key = "";
      if (store.isKeyEntry(alias)) {
        try {
          key = hex.formatHex(store.getKey(alias, words[words.length - 1].toCharArray()).getEncoded());
        } catch (UnrecoverableKeyException error) {
          key = "locked";
        }
      }
      var chain = store.isKeyEntry(alias) ? store.getCertificateChain(alias) : new Certificate[] {store.getCertificate(alias)};
      var fields = new ArrayList<>(List.of(alias, "" + store.getCreationDate(alias).getTime(), key));
      if (chain != null) for (var certificate : chain) fields.add(hex.formatHex(certificate.getEncoded()));
      System.out.println(String.join("\t", fields));
    }
  }

  /** Gives a key a passphrase of its own, which keytool does not do in PKCS#12. */
  static void rekey(String file, char[] passphrase, String alias, char[] own) throws Exception {
    var store = KeyStore.getInstance(new File(file), passphrase);
    store.setKeyEntry(alias, store.getKey(alias, passphrase), own, store.getCertificateChain(alias));
    try (var output = new FileOutputStream(file)) {
      store.store(output, passphrase);
    }
  }

  /** Prints what a server on loopback says after a handshake in which its name is checked too. */
  static void connect(String keystore, String truststore, char[] passphrase, int port) throws Exception {
    var keys = KeyManagerFactory.getInstance("PKIX");
    keys.init(KeyStore.getInstance(new File(keystore), passphrase), passphrase);
    var trust = TrustManagerFactory.getInstance("PKIX");
    trust.init(KeyStore.getInstance(new File(truststore), passphrase));
    var context = SSLContext.getInstance("TLS");
    context.init(keys.getKeyManagers(), trust.getTrustManagers(), null);
    var plain = new java.net.Socket("127.0.0.1", port);
    try (var socket = (SSLSocket) context.getSocketFactory().createSocket(plain, "www.example.com", port, true)) {
      var parameters = socket.getSSLParameters();
      parameters.setEndpointIdentificationAlgorithm("HTTPS");
      socket.setSSLParameters(parameters);
      System.out.write(socket.getInputStream().readAllBytes());
    }
  }
}
