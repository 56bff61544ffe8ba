import java.util.Map;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.StringSerializer;

/** Writes one record with each codec, then one in a transaction, as an agency's Java producer would. */
class JavaProducer {
  public static void main(String[] args) {
    for (String codec : new String[] {"gzip", "snappy", "lz4", "zstd"}) {
      try (var producer = open(args[0], "compression.type", codec)) {
        producer.send(new ProducerRecord<>(args[1], "a", codec.repeat(1000)));
      }
    }
    try (var producer = open(args[0], "transactional.id", "test")) {
      producer.initTransactions();
      producer.beginTransaction();
      producer.send(new ProducerRecord<>(args[1], "a", "transaction"));
      producer.commitTransaction();
    }
  }

  static KafkaProducer<String, String> open(String broker, String name, String value) {
    return new KafkaProducer<>(Map.of("bootstrap.servers", broker, name, value), new StringSerializer(), new StringSerializer());
  }
}
