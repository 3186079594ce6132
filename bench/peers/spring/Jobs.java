import com.zaxxer.hikari.HikariDataSource;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.Duration;
import java.time.LocalDate;
import java.util.Locale;
import javax.sql.DataSource;
import org.springframework.batch.core.BatchStatus;
import org.springframework.batch.core.configuration.support.JdbcDefaultBatchConfiguration;
import org.springframework.batch.core.job.JobExecution;
import org.springframework.batch.core.job.builder.JobBuilder;
import org.springframework.batch.core.job.parameters.JobParametersBuilder;
import org.springframework.batch.core.launch.JobOperator;
import org.springframework.batch.core.repository.JobRepository;
import org.springframework.batch.core.step.Step;
import org.springframework.batch.core.step.StepExecution;
import org.springframework.batch.core.step.builder.StepBuilder;
import org.springframework.batch.infrastructure.item.ItemReader;
import org.springframework.batch.infrastructure.item.ItemWriter;
import org.springframework.batch.infrastructure.item.database.builder.JdbcBatchItemWriterBuilder;
import org.springframework.batch.infrastructure.item.database.builder.JdbcCursorItemReaderBuilder;
import org.springframework.batch.infrastructure.item.file.builder.FlatFileItemReaderBuilder;
import org.springframework.batch.infrastructure.item.file.builder.FlatFileItemWriterBuilder;
import org.springframework.batch.infrastructure.item.file.transform.DelimitedLineTokenizer;
import org.springframework.batch.infrastructure.item.file.transform.FieldSet;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.io.FileSystemResource;
import org.springframework.jdbc.support.JdbcTransactionManager;
import org.springframework.transaction.PlatformTransactionManager;

/**
 * The fee jobs in Spring Batch, with a JDBC job repository, and no reflection for each item.
 * Usage: Jobs JDBC-URL CHUNK FROM TO [FROM TO]…, where a name that ends in .csv is a file and any other a table.
 * Each pair is a job, so the first can warm the JVM. Prints the last job's written count and its step's seconds.
 */
@Configuration(proxyBeanMethods = false)
public class Jobs extends JdbcDefaultBatchConfiguration {
    record Payment(long id, String card, String merchant, BigDecimal amount, LocalDate booked, String currency) {}

    record Charged(
            long id, String card, String merchant, BigDecimal amount, LocalDate booked, String currency, BigDecimal fee) {}

    private static final BigDecimal RATE = new BigDecimal("0.0175");
    private static String url;

    @Bean
    static DataSource dataSource() {
        var pool = new HikariDataSource();
        pool.setJdbcUrl(url);
        pool.setMaximumPoolSize(3);
        pool.addDataSourceProperty("reWriteBatchedInserts", "true");
        return pool;
    }

    @Bean
    static PlatformTransactionManager transactionManager(DataSource dataSource) {
        return new JdbcTransactionManager(dataSource);
    }

    static Charged charge(Payment p) {
        BigDecimal fee = p.amount.multiply(RATE).setScale(2, RoundingMode.HALF_UP);
        return new Charged(p.id, p.card, p.merchant.toUpperCase(Locale.ROOT), p.amount, p.booked, p.currency, fee);
    }

    static ItemReader<Payment> fileReader(String path) {
        var tokenizer = new DelimitedLineTokenizer();
        return new FlatFileItemReaderBuilder<Payment>()
                .name("in")
                .resource(new FileSystemResource(path))
                .linesToSkip(1)
                .lineMapper((line, number) -> {
                    FieldSet f = tokenizer.tokenize(line);
                    // FieldSet's own readLong and readDate go through NumberFormat and DateFormat, which are slower.
                    return new Payment(Long.parseLong(f.readString(0)), f.readString(1), f.readString(2),
                            f.readBigDecimal(3), date(f.readString(4)), f.readString(5));
                })
                .build();
    }

    static LocalDate date(String iso) {
        return LocalDate.of(
                Integer.parseInt(iso, 0, 4, 10), Integer.parseInt(iso, 5, 7, 10), Integer.parseInt(iso, 8, 10, 10));
    }

    static ItemReader<Payment> tableReader(DataSource dataSource, String table) {
        return new JdbcCursorItemReaderBuilder<Payment>()
                .name("in")
                .dataSource(dataSource)
                .sql("SELECT id, card, merchant, amount, booked, currency FROM " + table + " ORDER BY id")
                .connectionAutoCommit(false)
                .fetchSize(1000)
                .verifyCursorPosition(false)
                .rowMapper((row, number) -> new Payment(row.getLong(1), row.getString(2), row.getString(3),
                        row.getBigDecimal(4), row.getObject(5, LocalDate.class), row.getString(6)))
                .build();
    }

    static String cell(String text) {
        boolean isPlain = text.indexOf(',') < 0 && text.indexOf('"') < 0 && text.indexOf('\n') < 0;
        return isPlain ? text : '"' + text.replace("\"", "\"\"") + '"';
    }

    static ItemWriter<Charged> fileWriter(String path) {
        return new FlatFileItemWriterBuilder<Charged>()
                .name("out")
                .resource(new FileSystemResource(path))
                // zbatch syncs its output before each commit too.
                .forceSync(true)
                .headerCallback(out -> out.write("id,card,merchant,amount,booked,currency,fee"))
                .lineAggregator(c -> c.id + "," + cell(c.card) + "," + cell(c.merchant) + "," + c.amount + ","
                        + c.booked + "," + cell(c.currency) + "," + c.fee)
                .build();
    }

    static ItemWriter<Charged> tableWriter(DataSource dataSource, String table) {
        var writer = new JdbcBatchItemWriterBuilder<Charged>()
                .dataSource(dataSource)
                .sql("INSERT INTO " + table + " (id, card, merchant, amount, booked, currency, fee)"
                        + " VALUES (?, ?, ?, ?, ?, ?, ?)")
                .itemPreparedStatementSetter((c, statement) -> {
                    statement.setLong(1, c.id);
                    statement.setString(2, c.card);
                    statement.setString(3, c.merchant);
                    statement.setBigDecimal(4, c.amount);
                    statement.setObject(5, c.booked);
                    statement.setString(6, c.currency);
                    statement.setBigDecimal(7, c.fee);
                })
                .assertUpdates(false)
                .build();
        writer.afterPropertiesSet();
        return writer;
    }

    static StepExecution run(AnnotationConfigApplicationContext context, int chunk, String from, String to)
            throws Exception {
        var repository = context.getBean(JobRepository.class);
        var dataSource = context.getBean(DataSource.class);
        var reader = from.endsWith(".csv") ? fileReader(from) : tableReader(dataSource, from);
        var writer = to.endsWith(".csv") ? fileWriter(to) : tableWriter(dataSource, to);
        var transactions = context.getBean(PlatformTransactionManager.class);
        Step step = new StepBuilder("charge", repository)
                .<Payment, Charged>chunk(chunk)
                .transactionManager(transactions)
                .reader(reader)
                .processor(Jobs::charge)
                .writer(writer)
                .build();
        var parameters = new JobParametersBuilder().addLong("run", System.nanoTime()).toJobParameters();
        JobExecution execution = context.getBean(JobOperator.class)
                .start(new JobBuilder("fees", repository).start(step).build(), parameters);
        if (execution.getStatus() != BatchStatus.COMPLETED) throw new IllegalStateException(execution.toString());
        return execution.getStepExecutions().iterator().next();
    }

    public static void main(String[] args) throws Exception {
        url = args[0];
        try (var context = new AnnotationConfigApplicationContext(Jobs.class)) {
            StepExecution step = null;
            for (int at = 2; at < args.length; at += 2) step = run(context, Integer.parseInt(args[1]), args[at], args[at + 1]);
            double seconds = Duration.between(step.getStartTime(), step.getEndTime()).toNanos() / 1e9;
            System.out.println(step.getWriteCount() + " " + seconds);
        }
    }
}
