package io.trunkline.bench;

import static org.assertj.core.api.Assertions.assertThat;

import io.trunkline.deploy.cli.Main;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CrashIT {
    @ParameterizedTest
    @ValueSource(strings = {"--kills=6", "--kills=3 --sync"})
    void shouldLoseNothingRunNothingTwiceAndBringNoCallBack(String arguments) {
        assertThat(Main.commandLine(new CrashBench()).execute(arguments.split(" ", -1)))
                .isZero();
    }

    @Test
    void shouldHearEveryCallAgainAfterAKill() {
        assertThat(Main.commandLine(new RestartBench()).execute("--calls=20", "--rounds=1"))
                .isZero();
    }
}
