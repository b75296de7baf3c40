package io.trunkline.deploy.runtime;

import static java.util.Objects.requireNonNull;

import io.trunkline.dataplane.MediaCounters;
import io.trunkline.deploy.config.Configuration;
import io.trunkline.deploy.config.Nodes;
import io.trunkline.deploy.node.Driver;
import io.trunkline.engine.api.Takeover;
import java.io.IOException;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The only engine, on the journal. Its workers are in this process, or on media nodes. */
final class SoleControl implements Role {
    private final Host host;
    private @Nullable Driver driver;
    private volatile @Nullable Reign reign;

    SoleControl(Host host) {
        this.host = host;
    }

    @Override
    public void start() throws IOException {
        Configuration configuration = host.configuration().get();
        Reign first;
        if (configuration.nodes().self() == null) {
            first = new Reign(host, wake -> LocalMedia.resume(configuration, wake, host.lifetime()::fail), null);
        } else {
            driver = host.startDriver();
            first = Reign.overNodes(host, driver, new Takeover(Epochs.next(configuration.dataDir()), false));
        }
        reign = first;
        first.start(new DiskRecords(configuration));
    }

    @Override
    public @Nullable Reign reign() {
        return reign;
    }

    @Override
    public MediaCounters counters() {
        return requireNonNull(reign).media().counters();
    }

    @Override
    public String mediaIo() {
        return requireNonNull(reign).media() instanceof LocalMedia local ? local.ioName() : "nodes";
    }

    @Override
    public List<NodeStatus> nodes() {
        Nodes.Node self = host.configuration().get().nodes().self();
        return self == null
                ? List.of()
                : Stream.concat(
                                Stream.of(new NodeStatus(self, NodeStatus.State.LEADER, "the only control node")),
                                requireNonNull(reign).media().nodes().stream())
                        .toList();
    }

    @Override
    public void close() {
        Reign last = reign;
        if (last != null) {
            last.checkpoint();
            last.close();
        }
        if (driver != null) {
            driver.close();
        }
    }
}
