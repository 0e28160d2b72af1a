import de.bwaldvogel.mongo.MongoServer;
import de.bwaldvogel.mongo.ServerVersion;
import de.bwaldvogel.mongo.backend.memory.MemoryBackend;
import de.bwaldvogel.mongo.bson.BinData;
import de.bwaldvogel.mongo.bson.Document;
import de.bwaldvogel.mongo.exception.MongoServerError;
import io.netty.channel.Channel;
import io.netty.util.AttributeKey;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.util.Base64;
import java.util.List;
import java.util.UUID;
import javax.crypto.Mac;
import javax.crypto.SecretKeyFactory;
import javax.crypto.spec.PBEKeySpec;
import javax.crypto.spec.SecretKeySpec;

/** mongo-java-server has no logins, so this adds SCRAM-SHA-256 (RFC 7677) for one user. Arguments: port, user, password. */
public class Server extends MemoryBackend {
  static final AttributeKey<String> TRANSCRIPT = AttributeKey.valueOf("transcript");
  static final AttributeKey<Boolean> LOGGED_IN = AttributeKey.valueOf("logged in");
  static final byte[] SALT = "salt of the tests".getBytes();
  static final int ROUNDS = 4096;

  final String user;
  final byte[] saltedPassword;

  Server(String user, String password) throws GeneralSecurityException {
    this.user = user;
    var spec = new PBEKeySpec(password.toCharArray(), SALT, ROUNDS, 256);
    saltedPassword = SecretKeyFactory.getInstance("PBKDF2WithHmacSHA256").generateSecret(spec).getEncoded();
  }

  public static void main(String[] args) throws GeneralSecurityException {
    var backend = new Server(args[1], args[2]).version(ServerVersion.MONGO_5_0);
    new MongoServer(backend).bind("127.0.0.1", Integer.parseInt(args[0]));
    System.out.println("listening");
  }

  @Override
  public Document handleCommand(Channel channel, String database, String command, Document query) {
    if (command.equalsIgnoreCase("isMaster") || command.equals("hello")) {
      // It would announce version 8, which the driver has dropped. The commands of the tests are the same in 9.
      return super.handleCommand(channel, database, "ismaster", query)
          .append("maxWireVersion", 9)
          .append("saslSupportedMechs", List.of("SCRAM-SHA-256"));
    }
    if (command.equals("saslStart")) return challenge(channel, payloadOf(query));
    if (command.equals("saslContinue")) return verify(channel, payloadOf(query));
    if (channel.attr(LOGGED_IN).get() == null) throw new MongoServerError(13, "command " + command + " requires authentication");
    return super.handleCommand(channel, database, command, query);
  }

  Document challenge(Channel channel, String first) {
    var bare = first.substring("n,,".length());
    var challenge = bare.substring(bare.indexOf(",r=") + 1) + UUID.randomUUID() + ",s=" + base64(SALT) + ",i=" + ROUNDS;
    channel.attr(TRANSCRIPT).set(bare + "," + challenge);
    return reply(challenge, false);
  }

  Document verify(Channel channel, String last) {
    var parts = last.split(",p=");
    var transcript = channel.attr(TRANSCRIPT).get() + "," + parts[0];
    try {
      var clientKey = hmac(saltedPassword, "Client Key");
      var proof = hmac(MessageDigest.getInstance("SHA-256").digest(clientKey), transcript);
      for (int index = 0; index < proof.length; index++) proof[index] ^= clientKey[index];
      if (!transcript.startsWith("n=" + user + ",") || !base64(proof).equals(parts[1])) {
        throw new MongoServerError(18, "Authentication failed.");
      }
      channel.attr(LOGGED_IN).set(true);
      return reply("v=" + base64(hmac(hmac(saltedPassword, "Server Key"), transcript)), true);
    } catch (GeneralSecurityException error) {
      throw new IllegalStateException(error);
    }
  }

  static Document reply(String payload, boolean isDone) {
    return new Document("ok", 1.0).append("conversationId", 1).append("done", isDone).append("payload", new BinData(payload.getBytes()));
  }

  static String payloadOf(Document query) {
    return new String(((BinData) query.get("payload")).getData());
  }

  static byte[] hmac(byte[] key, String text) throws GeneralSecurityException {
    var mac = Mac.getInstance("HmacSHA256");
    mac.init(new SecretKeySpec(key, "HmacSHA256"));
    return mac.doFinal(text.getBytes());
  }

  static String base64(byte[] bytes) {
    return Base64.getEncoder().encodeToString(bytes);
  }
}
