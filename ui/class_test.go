package ui

import (
	"fmt"
	"testing"

	"commscope/internal/teach/lesson"
)

func lessonConfig(tb testing.TB, name string) Config {
	tb.Helper()
	l, err := lesson.Find(name)
	if err != nil {
		tb.Fatal(err)
	}
	play, err := l.Prepare(tb.Context())
	if err != nil {
		tb.Fatal(err)
	}
	return Config{Title: name, Store: play.Store, Rules: play.Rules, Lesson: play}
}

// typeAt goes to a byte with the keys, and types over it.
func (d *driver) typeAt(offset int, data []byte) *driver {
	for d.messages.focus != bytesPane {
		d.keys("tab")
	}
	d.keys("g")
	for range offset {
		d.keys("l")
	}
	return d.keys(fmt.Sprintf("%x", data))
}

// solve gives wrong answers until the right one is offered, and then that.
func (d *driver) solve(task lesson.Stage) {
	d.Helper()
	d.shows("Your task").keys("enter").shows("Not yet")
	d.typeAt(task.Answer[0].Offset, []byte{0xee}).keys("enter").shows("Not yet").lacks("Right")
	d.keys("enter").shows("Press U").keys("U")
	for _, typing := range task.Answer {
		d.typeAt(typing.Offset, typing.Bytes)
	}
	d.keys("enter").shows("✔ Right")
}

func TestEachLessonPlaysToItsEndAndRefusesWrongAnswers(t *testing.T) {
	lessons, err := lesson.Builtin()
	if err != nil || len(lessons) != 9 {
		t.Fatalf("%d lessons, %v", len(lessons), err)
	}
	for _, l := range lessons {
		t.Run(l.Name, func(t *testing.T) {
			config := lessonConfig(t, l.Name)
			d, stages := start(t, config, 80, 24), config.Lesson.Stages
			for i, stage := range stages {
				if stage.IsTask() {
					d.solve(stage)
				} else {
					d.shows(fmt.Sprintf("%d of %d", i+1, len(stages)))
				}
				if !d.class.finished {
					d.keys("enter")
				}
			}
			d.shows("Lesson complete")
			if d.quit || !d.keys("enter").quit {
				t.Error("the lesson must close at the Enter after its end")
			}
		})
	}
}

func TestTheTBitIsFlippedFromTheTree(t *testing.T) {
	d := start(t, lessonConfig(t, "extended"), 80, 24).keys("enter", "enter", "enter", "enter", "enter")
	d.keys("down", "down", "x").shows("leak.suspected", ".1.. ....").keys("enter").shows("Right")
}

func TestAStrictTaskRefusesARightAnswerWithOtherChanges(t *testing.T) {
	config := lessonConfig(t, "extended")
	answer := config.Lesson.Stages[5].Answer[0]
	d := start(t, config, 80, 24).keys("enter", "enter", "enter", "enter", "enter")
	d.typeAt(answer.Offset, answer.Bytes).keys("G", "77", "enter").shows("should stay")
	d.keys("u", "enter").shows("Right")
}
